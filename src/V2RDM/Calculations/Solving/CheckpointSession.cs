using System.Globalization;
using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>
/// One calculation's use of a checkpoint: whose it is, what it held at the start, and when to save again.
/// </summary>
internal sealed class CheckpointSession
{
    private readonly Checkpoint checkpoint;
    private readonly RunLimits limits;
    private readonly string identity;
    private double lastSaved;

    public CheckpointSession(Checkpoint checkpoint, Hamiltonian input, PreparedProblem problem, RunLimits limits)
    {
        this.checkpoint = checkpoint;
        this.limits = limits;
        identity =
            $"{problem.Structure} {Fingerprint(problem.Input)}"
            + (problem.Options.OptimizeOrbitals ? " " + Fingerprint(input) : "");
        Found = checkpoint.Load(identity) is { } arrays ? new SolverState(arrays) : null;
        limits.Resume(Found?.Exchange("iterations", 0) ?? 0);
    }

    public SolverState? Found { get; set; }

    /// <summary>The name of an array that is added to each saved state, to tell which stage it is of.</summary>
    public string? Mark { get; set; }

    public void SaveIfDue(Action<SolverState> fill)
    {
        if (limits.Seconds >= lastSaved + checkpoint.Interval.TotalSeconds)
            Save(fill);
    }

    public void Save(Action<SolverState> fill)
    {
        var state = new SolverState();
        state.Exchange("iterations", limits.Iterations);
        if (Mark is not null)
            state.Exchange(Mark, 1);
        fill(state);
        checkpoint.Save(identity, state.Arrays);
        limits.Lap(Phase.Other);
        lastSaved = limits.Seconds;
    }

    /// <summary>A 64-bit hash of every integral.</summary>
    private static string Fingerprint(Hamiltonian hamiltonian)
    {
        ulong hash = 0;
        void Add(Complex value)
        {
            hash = BitOperations.RotateLeft(
                (hash ^ BitConverter.DoubleToUInt64Bits(value.Real + 0.0)) * 0x9E3779B97F4A7C15,
                29
            );
            hash = BitOperations.RotateLeft(
                (hash ^ BitConverter.DoubleToUInt64Bits(value.Imaginary + 0.0)) * 0xC2B2AE3D27D4EB4F,
                31
            );
        }

        Integrals integrals = hamiltonian.Integrals;
        Add(hamiltonian.Constant);
        for (int at = 0; at < integrals.Size * integrals.Size; at++)
            Add(integrals[at / integrals.Size, at % integrals.Size]);
        integrals.ForEachSlot((p, q, r, s) => Add(integrals[p, q, r, s]));
        return hash.ToString("x16", CultureInfo.InvariantCulture);
    }
}
