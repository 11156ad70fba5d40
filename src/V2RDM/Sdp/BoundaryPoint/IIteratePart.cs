namespace V2RDM.Sdp;

/// <summary>
/// What a change of metric has done to a part's share of the least-squares problem, from less to more.
/// </summary>
internal enum Disturbance
{
    None,

    /// <summary>Its rows of L are only multiplied by factors.</summary>
    RowFactors,

    /// <summary>The problem must be set up anew.</summary>
    Pattern,
}

/// <summary>The inner products of f with itself, with M + Z and with M.</summary>
internal readonly record struct ResidualSums(double Square, double WithReflection, double WithPrimal)
{
    /// <summary>The square of the part of f that is the last move of x; 0 for a part that cannot tell.</summary>
    public double MoveSquare { get; init; }

    public static ResidualSums operator +(ResidualSums a, ResidualSums b) =>
        new(a.Square + b.Square, a.WithReflection + b.WithReflection, a.WithPrimal + b.WithPrimal)
        {
            MoveSquare = a.MoveSquare + b.MoveSquare,
        };
}

/// <summary>
/// The iterate s = M − Z in the blocks of one kind. <see cref="SplitIterate"/> applies each step to all parts.
/// </summary>
internal interface IIteratePart
{
    /// <summary>The most that the negative part of M adds to |f|², where the rank of a Z is held down.</summary>
    double OmittedSquare { get; }

    /// <summary>Whether it has no room for another accelerated step.</summary>
    bool NeedsPlainStep { get; }

    /// <summary>M = the positive part of s.</summary>
    void Project();

    /// <summary>f = Lx + l − M, at the x of the last solve.</summary>
    ResidualSums Measure(AffineProjection solved);

    /// <summary>s += f.</summary>
    void TakePlainStep();

    /// <summary>Multiplies the Z of the last projection.</summary>
    void ScaleDual(double factor);

    /// <summary>Remembers M and Z for the next change of metric.</summary>
    void Mark();

    /// <inheritdoc cref="SplitIterate.ChangeMetric"/>
    Disturbance ChangeMetric(BasisChange? change, double residualNorm, bool trustMovement);

    /// <summary>Changes the scales of every block, and carries the M and Z of the last projection along.</summary>
    Disturbance Rescale(Action<RowMetric> change);

    /// <summary>A state with a copy of this part's point and metric in it.</summary>
    BoundaryPointState SaveInto(BoundaryPointState state);

    /// <summary>Goes back to a state that it has saved.</summary>
    Disturbance ReturnTo(BoundaryPointState state);
}
