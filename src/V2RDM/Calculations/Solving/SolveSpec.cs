using V2RDM.Hamiltonians;
using V2RDM.Representability;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>All that one v2RDM solve of an active Hamiltonian needs. It knows of no workflow around it.</summary>
internal sealed record SolveSpec
{
    public required Sector Sector { get; init; }

    public required Conditions Conditions { get; init; }

    public required SpinConditions SpinConditions { get; init; }

    public required double Tolerance { get; init; }

    public required bool UseSymmetry { get; init; }

    public required SolverSettings Solver { get; init; }

    /// <summary>For the estimates.</summary>
    public required int Threads { get; init; }

    /// <summary>
    /// Whether to use no symmetry but sign flips, with lattices in standing waves: the form of a checkpoint that has no
    /// other labels.
    /// </summary>
    public bool UsesOnlySignFlips { get; init; }

    /// <summary>
    /// Whether the rows of T1 and T2 are multiplets even in an open shell: the form of a checkpoint that names no
    /// strings.
    /// </summary>
    public bool KeepsMultiplets { get; init; }

    /// <summary>Whether the bound must prove the energy. A mere step of a larger calculation does without.</summary>
    public bool NeedsProof { get; init; } = true;

    /// <summary>Whether the dual solution behind the bound is kept.</summary>
    public bool KeepsProof { get; init; }

    /// <summary>How the sector's irrep is imposed; null if that is yet to be chosen.</summary>
    public CountWindow[]? Windows { get; init; }

    /// <summary>It is used if it comes from a like problem.</summary>
    public Start? Start { get; init; }

    /// <summary>The windows of a neighbouring problem. They are kept if they still serve.</summary>
    public CountWindow[]? EarlierWindows { get; init; }

    /// <summary>The same, going on from the state of a neighbouring problem if there is one.</summary>
    public SolveSpec After(RelaxedState? neighbour) =>
        this with
        {
            Start = neighbour?.Start,
            EarlierWindows = neighbour?.Verdict?.Windows,
        };

    public SolveSpec By(Algorithm algorithm) => this with { Solver = Solver with { Algorithm = algorithm } };
}
