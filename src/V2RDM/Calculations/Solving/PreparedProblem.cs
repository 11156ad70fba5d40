using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Representability;
using V2RDM.Spin;

namespace V2RDM.Calculations;

/// <summary>
/// A v2RDM problem that has been checked, put in symmetry-adapted orbitals and sized, but not yet generated.
/// </summary>
internal sealed class PreparedProblem
{
    /// <summary>Sign flips beyond these are not used: a parity is one 64-bit word.</summary>
    private const int MostFlips = 64;

    public PreparedProblem(Hamiltonian hamiltonian, SolveOptions options)
    {
        Input = hamiltonian;
        Options = options;
        Sector = options.Validate(hamiltonian);
        RefuseHopeless();
        Matrix? adapted = options.UseSymmetry ? hamiltonian.AdaptedOrbitals : null;
        Adaptation = adapted ?? Matrix.Identity(hamiltonian.Integrals.Size);
        Adapted = adapted is null ? hamiltonian : hamiltonian.Rotate(Adaptation);
        int flips = options.UseSymmetry ? MostFlips : 0;
        Symmetry = Symmetry.Find(Adapted, flips, options.Tolerance / 10, Sector.OperatorToKeep(hamiltonian));
        var spin = SpinModel.For(hamiltonian.Kind, Sector, options.SpinConditions);
        Plan = new ModelPlan(hamiltonian, Symmetry.Labels, spin, options.Conditions);
        Cost = new CostModel(Plan, options);
        Size = new ProblemSize(Plan, options, Cost);
    }

    public Hamiltonian Input { get; }

    public SolveOptions Options { get; }

    public Sector Sector { get; }

    /// <summary>The orbitals of <see cref="Adapted"/>, as rows over the input's.</summary>
    public Matrix Adaptation { get; }

    public Hamiltonian Adapted { get; }

    public Symmetry Symmetry { get; }

    public ModelPlan Plan { get; }

    public CostModel Cost { get; }

    public ProblemSize Size { get; }

    /// <summary>
    /// Equal for two problems exactly when their SDPs differ only in the objective. Saved checkpoints hold it.
    /// </summary>
    public string Structure
    {
        get
        {
            (int electrons, HalfInteger? total, HalfInteger? projection) = Plan.Spin.Solved;
            string state = FormattableString.Invariant($"{electrons} {total} {projection} {Plan.Spin.Coupled}");
            IEnumerable<string> labels = Symmetry.Labels.Select(label =>
                FormattableString.Invariant($"{label.Parity}:{label.Charge}")
            );
            return $"{Input.Kind} {Plan.IsComplex} {Options.Conditions} {state} {string.Join(' ', labels)}";
        }
    }

    /// <summary>The same problem in one irrep, for the boundary-point method.</summary>
    public PreparedProblem WithoutSymmetry() =>
        new(Input, Options with { UseSymmetry = false, Method = Method.BoundaryPoint });

    public bool Fits => Size.MemoryBytes <= MemoryBudget.Available && IsAddressable;

    private bool IsAddressable =>
        Size.Method == Method.InteriorPoint ? Cost.InteriorPointIsAddressable : Cost.IsAddressable;

    private int LargestOrder =>
        Options.Conditions.Expand(Sector.Electrons, Input.Modes).Max(condition => condition.Pattern.Length);

    public void RequireMemory()
    {
        if (!Fits)
        {
            Refuse(
                Size.MemoryBytes,
                Size.Method == Method.BoundaryPoint && Cost.StructuredBlocks > 0 && Options.Conditions.Order == 2
            );
        }
    }

    /// <summary>
    /// Even the list of operators can be too large to make. Their square, split over eight irreps, tells.
    /// </summary>
    private void RefuseHopeless()
    {
        double operators = Combinations.Count(Input.Integrals.Size, LargestOrder);
        if (operators > 2e5)
            Refuse(150 * operators * operators / 8);
    }

    private void Refuse(double bytes, bool bytesAreStructured = false)
    {
        // Memory goes as the square of the number of operators, but for structured blocks, of those of two indices.
        int order = bytesAreStructured ? 2 : LargestOrder;
        double share = 0.8 * Math.Min(MemoryBudget.Available / bytes, 1);
        int orbitals = (int)(Input.Orbitals * Math.Pow(share, 0.5 / order));
        FormattableString otherwise = $"{(LargestOrder > 2 ? ", or weaker conditions such as DQG" : "")}";
        if (Options.Method == Method.InteriorPoint)
            otherwise = $", or {Setting.BoundaryPoint}";
        FormattableString what = $"{Options.Conditions} for {Input.Orbitals} orbitals";
        FormattableString remedy =
            $"about {orbitals} orbitals would fit ({Setting.Frozen}, {Setting.Active}){otherwise}";
        MemoryBudget.Require(bytes, what, remedy);
        throw new InputException(
            $"{what} needs more elements than one array can hold",
            $"use fewer orbitals ({Setting.Frozen}, {Setting.Active}){otherwise}"
        );
    }
}
