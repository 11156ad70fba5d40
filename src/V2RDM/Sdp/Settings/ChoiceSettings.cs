namespace V2RDM.Sdp;

/// <summary>A method, as it is asked for and as it is reported.</summary>
internal enum Algorithm
{
    Auto,
    BoundaryPoint,
    InteriorPoint,
}

/// <summary>The settings by which the form of a program and the order of the methods are chosen.</summary>
internal sealed record ChoiceSettings
{
    /// <summary>Blocks of low dual rank are structured if the largest has this side.</summary>
    public int StructuredFrom { get; init; } = 200;

    /// <summary>The same below <see cref="TightTolerance"/>, where exact projections save many iterations.</summary>
    public int StructuredFromIfTight { get; init; } = 1000;

    public double TightTolerance { get; init; } = 1e-5;

    /// <summary>Below this side a block stays dense beside structured ones.</summary>
    public int LeastStructuredSide { get; init; } = 100;

    /// <summary>
    /// The boundary-point method gives way to the interior-point method at this share of the cost of that. So a wrong
    /// first choice takes less than twice the time of the right one.
    /// </summary>
    public double PatienceShare { get; init; } = 0.6;

    /// <summary>The iterations of the boundary-point method before the alternative form is considered.</summary>
    public int LeastPatience { get; init; } = 1000;

    /// <summary>Those of a typical run of the alternative form.</summary>
    public double AlternativeIterations { get; init; } = 700;

    /// <summary>
    /// A relaxation is solved to this, in at most <see cref="RelaxationIterations"/>. With 1e-2 its orbitals
    /// and metric cost the run that starts from it more than that saves.
    /// </summary>
    public double RelaxationTolerance { get; init; } = 1e-3;

    public int RelaxationIterations { get; init; } = 200;
}
