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
        Adaptation =
            options.UseSymmetry && hamiltonian.AdaptedOrbitals is { } adapted
                ? adapted
                : Matrix.Identity(hamiltonian.Integrals.Size);
        Adapted =
            options.UseSymmetry && hamiltonian.AdaptedOrbitals is not null
                ? hamiltonian.Rotate(Adaptation)
                : hamiltonian;
        Hop[]? keep =
            hamiltonian.Kind != OrbitalKind.Restricted && Sector.Total is not null
                ? hamiltonian.Momentum!.Raising
                : null;
        Symmetry = Symmetry.Find(Adapted, options.UseSymmetry ? MostFlips : 0, options.Tolerance / 10, keep);
        Plan = new ModelPlan(
            hamiltonian,
            Symmetry.Labels,
            SpinModel.For(hamiltonian.Kind, Sector, options.SpinConditions),
            options.Conditions
        );
        Cost = new CostModel(Plan, options.Threads);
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

    /// <summary>Equal for two problems exactly when their SDPs differ only in the objective.</summary>
    public string Structure =>
        FormattableString.Invariant(
            $"{Input.Kind} {Plan.IsComplex} {Options.Conditions} {Plan.Spin.Solved.Electrons} {Plan.Spin.Solved.Total} {Plan.Spin.Solved.Projection} {Plan.Spin.Coupled} "
        )
        + string.Join(
            ' ',
            Symmetry.Labels.Select(label => FormattableString.Invariant($"{label.Parity}:{label.Charge}"))
        );

    public bool Fits => Size.MemoryBytes <= MemoryBudget.Available && IsAddressable;

    private bool IsAddressable =>
        Size.Method == Method.InteriorPoint ? Cost.InteriorPointIsAddressable : Cost.IsAddressable;

    private int LargestOrder =>
        Options.Conditions.Expand(Sector.Electrons, Input.Modes).Max(condition => condition.Pattern.Length);

    public void RequireMemory()
    {
        if (!Fits)
            Refuse(Size.MemoryBytes);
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

    private void Refuse(double bytes)
    {
        // Memory goes as the square of the number of operators.
        int orbitals = (int)(
            Input.Orbitals * Math.Pow(0.8 * Math.Min(MemoryBudget.Available / bytes, 1), 0.5 / LargestOrder)
        );
        string weaker =
            Options.Method == Method.InteriorPoint ? ", or --method boundary-point"
            : LargestOrder > 2 ? ", or weaker conditions such as DQG"
            : "";
        MemoryBudget.Require(
            bytes,
            $"{Options.Conditions} for {Input.Orbitals} orbitals",
            FormattableString.Invariant($"about {orbitals} orbitals would fit (--frozen, --active){weaker}")
        );
        throw new InputException(
            $"{Options.Conditions} for {Input.Orbitals} orbitals needs more elements than one array can hold; use fewer orbitals (--frozen, --active){weaker}."
        );
    }
}
