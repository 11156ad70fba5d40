using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Representability;
using V2RDM.Sdp;
using V2RDM.Spin;

namespace V2RDM.Calculations;

/// <summary>
/// A v2RDM problem that has been checked, put in symmetry-adapted orbitals and sized, but not yet generated.
/// </summary>
internal sealed class PreparedProblem
{
    /// <summary>Follows the conditions in a <see cref="Structure"/> whose T1 or T2 has strings for rows.</summary>
    public const string InStrings = "/strings";

    public PreparedProblem(Hamiltonian hamiltonian, SolveSpec spec)
    {
        bool hasIrrep = spec.Sector.Irrep is not null;
        if (spec.KeepsProof)
            CertificateRefusals.Check(hamiltonian, spec);
        if (hasIrrep)
            IrrepRefusals.Check(hamiltonian, spec);
        Input = hamiltonian;
        Spec = hasIrrep ? spec with { UseSymmetry = true } : spec;
        Waves = spec.UseSymmetry && !spec.UsesOnlySignFlips ? BlochWaves.Of(hamiltonian) : null;
        RefuseHopeless();
        Matrix? adapted = spec.UseSymmetry && Waves is null ? hamiltonian.AdaptedOrbitals : null;
        Adaptation = adapted ?? Matrix.Identity(hamiltonian.Integrals.Size);
        Hamiltonian turned = Waves?.Transform(hamiltonian)
            ?? (adapted is null ? hamiltonian : hamiltonian.Rotate(Adaptation));
        Adapted = hasIrrep ? turned.Symmetrised() : turned;
        Symmetry = Waves is null ? FindSymmetry() : new(Waves.Labels, Neglected: 0);

        int twiceJ = hamiltonian.Kind == OrbitalKind.Restricted ? 1 : 0;
        var sites = new Sites(Symmetry.Labels, twiceJ) { Permutations = Waves?.PointGroup ?? [] };
        var spin = SpinModel.For(hamiltonian.Kind, Sector, spec.SpinConditions);
        if (spec.KeepsMultiplets)
            spin = spin with { HasStrings = false };
        var whole = new ModelPlan(hamiltonian, sites, spin, spec.Conditions);
        IrrepModel = hasIrrep ? new(Adapted, spec, whole.CountVariables()) : null;
        Plan = IrrepModel?.Splits() is [_, ..] splits ? new(hamiltonian, sites, spin, spec.Conditions, splits) : whole;
        if (spec.KeepsProof)
            CertificateRefusals.CheckLattice(this);
    }

    private PreparedProblem(PreparedProblem other, Conditions conditions)
    {
        Input = other.Input;
        Spec = other.Spec with { Conditions = conditions };
        Waves = other.Waves;
        Adaptation = other.Adaptation;
        Adapted = other.Adapted;
        Symmetry = other.Symmetry;
        IrrepModel = other.IrrepModel;
        Plan = new ModelPlan(Input, other.Plan.Sites, other.Plan.Spin, conditions, other.Plan.Splits);
    }

    public Hamiltonian Input { get; }

    public SolveSpec Spec { get; }

    public Sector Sector => Spec.Sector;

    /// <summary>The orbitals of <see cref="Adapted"/>, if it is a lattice with a closed direction.</summary>
    public BlochWaves? Waves { get; }

    /// <summary>Those of any other problem, as rows over the input's.</summary>
    public Matrix Adaptation { get; }

    public Hamiltonian Adapted { get; }

    public Symmetry Symmetry { get; }

    /// <summary>Null if the irrep is free.</summary>
    public IrrepModel? IrrepModel { get; }

    public ModelPlan Plan { get; }

    public ProgramShape Shape => field ??= new ModelShape(Plan).Find(OwnBytes);

    public SolverCosts Costs => field ??= new(Shape, Spec.Tolerance, Spec.Solver, Spec.Threads);

    public ProblemSize Size => field ??= new(this, added: default);

    /// <summary>
    /// Equal for two problems exactly when their SDPs differ only in the objective. Saved checkpoints hold it.
    /// </summary>
    public string Structure
    {
        get
        {
            (int electrons, HalfInteger? total, HalfInteger? projection) = Plan.Spin.Solved;
            string state = FormattableString.Invariant($"{electrons} {total} {projection} {Plan.Spin.Coupled}");
            string labels = string.Join(' ', Symmetry.Labels);
            string lattice = Waves is null
                ? ""
                : " " + string.Join(',', Input.Origin.Lattice!.Geometry.Axes.Select(axis => axis.Boundary));
            bool hasStrings = Array.Exists(Plan.Layouts, layout => layout.Spin.IsUncoupled);
            string conditions = $"{Spec.Conditions}{(hasStrings ? InStrings : "")}";
            return $"{Input.Kind} {Plan.IsComplex} {conditions} {state} {labels}{lattice}{IrrepModel?.Structure}";
        }
    }

    /// <summary>The active space that some options ask for.</summary>
    public static PreparedProblem Of(Hamiltonian whole, SolveOptions options)
    {
        Hamiltonian active = options.Active(whole);
        return new(active, options.SpecFor(active));
    }

    /// <summary>Null if the problem would be refused.</summary>
    public static PreparedProblem? Try(Hamiltonian hamiltonian, SolveSpec spec)
    {
        try
        {
            return new(hamiltonian, spec);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>The same problem in one irrep, for the boundary-point method; null if that cannot be.</summary>
    public PreparedProblem? WithoutSymmetry() =>
        IrrepModel is not null ? null : Try(Input, Spec.By(Algorithm.BoundaryPoint) with { UseSymmetry = false });

    /// <summary>The same in the same orbitals, under weaker conditions.</summary>
    public PreparedProblem Under(Conditions conditions) => new(this, conditions);

    /// <summary>Where the bounds of its solve go.</summary>
    /// <param name="known">One from an earlier run. It has no proof, and so does not count if that is wanted.</param>
    public BestBound NewBound(double? known = null) =>
        Spec.KeepsProof ? new(Symmetry.Neglected) { Keeper = new() } : new(Symmetry.Neglected, known);

    public bool Fits => Costs.Fits(Costs.Choose());

    /// <summary>
    /// The integrals of the input and the adapted ones, their turning to working orbitals, and the RDMs.
    /// </summary>
    private double OwnBytes =>
        Waves is not null ? 0 : 2 * Input.Integrals.FullBytes + Input.Integrals.RotationBytes + RdmReadout.Bytes(Plan);

    private int LargestOrder => Spec.Conditions.Indices;

    public void RequireMemory()
    {
        if (Fits)
            return;
        bool isStructured = Size.Method == Method.BoundaryPoint && Costs.StructuredBlocks > 0;
        Refuse(Size.MemoryBytes, bytesAreStructured: isStructured && Spec.Conditions.Order == 2);
    }

    private Symmetry FindSymmetry()
    {
        int flips = Spec.UseSymmetry ? Irrep.MostFlips : 0;
        double mostOthers = Spec.UsesOnlySignFlips ? 0 : double.PositiveInfinity;
        return Symmetry.Find(Adapted, flips, Spec.Tolerance / 10, Sector.OperatorToKeep(Input), mostOthers);
    }

    /// <summary>
    /// Even the list of operators can be too large to make. Their square, split over eight irreps, tells; or for a
    /// lattice, the least that its variables take.
    /// </summary>
    private void RefuseHopeless()
    {
        int n = Input.Integrals.Size;
        if (Waves is not null)
        {
            double elements =
                Math.Pow(Combinations.Count(n, Spec.Conditions.Order), 2) / Waves.Labels.Distinct().Count();
            double least = (LargestOrder > Spec.Conditions.Order ? 8000 : 1000) * elements / Waves.PointGroup.Length;
            if (least > MemoryBudget.Available)
                Refuse(least);
            return;
        }

        double operators = Combinations.Count(n, LargestOrder);
        if (operators > 2e5 || 18 * Math.Pow(n, 4) > MemoryBudget.Available)
            Refuse(Math.Max(150 * operators * operators / 8, 18 * Math.Pow(n, 4)));
    }

    private void Refuse(double bytes, bool bytesAreStructured = false)
    {
        // Memory goes as the square of the number of operators, but for structured blocks, of those of two indices.
        int order = bytesAreStructured ? 2 : LargestOrder;
        double share = 0.8 * Math.Min(MemoryBudget.Available / bytes, 1);
        double growth = Waves is null ? 2 * order : 2 * Spec.Conditions.Order - 1;
        int orbitals = (int)(Input.Orbitals * Math.Pow(share, 1 / growth));
        FormattableString otherwise = $"{(LargestOrder > 2 ? ", or weaker conditions such as DQG" : "")}";
        if (Spec.Solver.Algorithm == Algorithm.InteriorPoint)
            otherwise = $", or {Setting.BoundaryPoint}";
        FormattableString what = $"{Spec.Conditions} for {Input.Orbitals} orbitals";
        FormattableString remedy =
            $"about {orbitals} orbitals would fit ({Setting.Frozen}, {Setting.Active}){otherwise}";
        if (Input.Origin.Lattice is not null)
            remedy = $"about {orbitals} sites would fit{otherwise}";
        MemoryBudget.Require(bytes, what, remedy);
        throw new InputException(
            $"{what} needs more elements than one array can hold",
            $"use fewer orbitals ({Setting.Frozen}, {Setting.Active}){otherwise}"
        );
    }
}
