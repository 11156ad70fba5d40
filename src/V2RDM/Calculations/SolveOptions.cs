using V2RDM.Hamiltonians;
using V2RDM.Representability;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>The settings of a v2RDM calculation.</summary>
public sealed record SolveOptions : CalculationOptions
{
    /// <summary>The N-representability conditions; DQG by default.</summary>
    public Conditions Conditions
    {
        get => GivenConditions ?? Conditions.DQG;
        init => GivenConditions = value;
    }

    /// <summary>
    /// Finds the lowest state of this irrep of D2h or a subgroup, numbered as the input's ORBSYM numbers them. By
    /// default the irrep is free. It needs real restricted orbitals, and conditions from D to T2′.
    /// </summary>
    public int? Irrep
    {
        get => WantedIrrep;
        init => WantedIrrep = value;
    }

    /// <summary>How the total spin is imposed.</summary>
    public SpinConditions SpinConditions { get; init; } = SpinConditions.Coupled;

    /// <summary>The SDP solver.</summary>
    public Method Method { get; init; } = Method.Auto;

    /// <summary>A converged energy is this close, in hartree, to the optimum of the SDP. From 1e-10 to 0.1.</summary>
    public double Tolerance
    {
        get => GivenTolerance ?? 1e-6;
        init => GivenTolerance = value;
    }

    /// <summary>
    /// Also finds an <see cref="SolveResult.UpperBound"/> of the same spin. The time limit, by default five minutes, is
    /// then a budget for both sides, and the conditions and the tolerance, unless they were set, are chosen to make the
    /// bracket narrow. How far each side gets depends on the speed of the machine.
    /// </summary>
    public bool Bracket { get; init; }

    /// <summary>The method for the upper side of a <see cref="Bracket"/>.</summary>
    public UpperBoundChoice Upper { get; init; }

    /// <summary>
    /// Also estimates the exact energy, once the solve has converged: see <see cref="SolveResult.RefinedEnergy"/>. The
    /// limits do not apply to that.
    /// </summary>
    public bool Refine { get; init; }

    /// <summary>
    /// The natural orbitals in which <see cref="Refine"/> runs FCI; by default their number is chosen.
    /// </summary>
    public int? InnerOrbitals { get; init; }

    /// <summary>
    /// Keeps the proof of the <see cref="SolveResult.LowerBound"/>, so that <c>CertificateFile.Write</c> can hand it
    /// over. It needs real restricted orbitals, no irrep and no +D4. It changes no result, except that a run which
    /// resumes from a <see cref="Checkpoint"/> proves its bound anew.
    /// </summary>
    public bool Certificate { get; init; }

    /// <summary>The path of chemps2, where a caller has looked for it; by default it is looked for here.</summary>
    internal string? DmrgProgram { get; init; }

    internal Conditions? GivenConditions { get; private init; }

    internal double? GivenTolerance { get; private init; }

    /// <summary>
    /// An earlier result to start from, such as the last point of a curve. It is used only by the boundary-point
    /// method, and only if the problems are alike. It changes the iterations, not the energy. A refinement keeps the
    /// size of its inner space.
    /// </summary>
    public SolveResult? StartFrom { get; init; }

    /// <summary>Where to keep the solver's state, and to resume from if there is one.</summary>
    public Checkpoint? Checkpoint { get; init; }

    /// <summary>What steers the solvers, for benchmarks and tests.</summary>
    internal SolverSettings Solver { get; init; } = SolverSettings.Default;

    /// <summary>Likewise for a bracket.</summary>
    internal BracketSettings Shares { get; init; } = BracketSettings.Default;

    /// <summary>For tests; see <see cref="SolveSpec.UsesOnlySignFlips"/>.</summary>
    internal bool UsesOnlySignFlips { get; init; }

    /// <summary>Checks every option, and picks out those of one solve.</summary>
    internal SolveSpec SpecFor(Hamiltonian active) =>
        new SolveSpec
        {
            Sector = Validate(active),
            Conditions = Conditions,
            SpinConditions = SpinConditions,
            Tolerance = Tolerance,
            UseSymmetry = UseSymmetry,
            UsesOnlySignFlips = UsesOnlySignFlips,
            Solver = Solver with { Algorithm = Method.ToAlgorithm() },
            Threads = Threads,
            KeepsProof = Certificate,
        }.After(StartFrom?.State);

    /// <summary>Those of a bracket around such solves; null if none is asked for.</summary>
    internal BracketSpec? BracketAround(SolveSpec lower) =>
        Bracket
            ? new(lower, GivenConditions, GivenTolerance)
            {
                Upper = Upper,
                DmrgProgram = DmrgProgram,
                MaxIterations = MaxIterations,
                Shares = Shares,
            }
            : null;

    /// <summary>That of a refinement after such a solve; null if none is asked for.</summary>
    internal RefinementPlan? RefinementAfter(SolveSpec solve, Hamiltonian active)
    {
        if (!Refine && InnerOrbitals is not null)
            throw new InputException($"{Setting.InnerOrbitals} goes with {Setting.Refine}; add that, or leave it out.");
        Hamiltonian? before = StartFrom?.Hamiltonian;
        bool isNeighbour = before?.Orbitals == active.Orbitals && before.Electrons == active.Electrons;
        int? neighbourSize = isNeighbour ? StartFrom!.InnerOrbitals : null;
        return Refine ? new(active, solve, InnerOrbitals) { NeighbourSize = neighbourSize } : null;
    }

    internal override Sector Validate(Hamiltonian hamiltonian)
    {
        CheckTolerance(Tolerance);
        if (!Enum.IsDefined(Method) || !Enum.IsDefined(SpinConditions) || !Enum.IsDefined(Upper))
            throw new InputException($"The method or the spin conditions are unknown; use one of the named values.");
        return base.Validate(hamiltonian);
    }
}
