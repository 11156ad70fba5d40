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
    private double savedBound;

    public CheckpointSession(Checkpoint checkpoint, Hamiltonian input, PreparedProblem problem, RunLimits limits)
    {
        this.checkpoint = checkpoint;
        this.limits = limits;
        identity = $"{problem.Structure} {Fingerprints(input, problem)}";
        SavedRun? saved = checkpoint.Load(identity);
        Found = saved?.Stage;
        Bound = new BestBound(problem.Symmetry.Neglected, saved?.LowerBound);
        limits.Resume(saved?.Iterations ?? 0);
    }

    /// <summary>The best bound of this run and those that it resumes, which is saved with each stage.</summary>
    public BestBound Bound { get; }

    /// <summary>The stage that the checkpoint held at the start, until it is taken.</summary>
    public Stage? Found { get; private set; }

    /// <summary>A problem in the form in which its checkpoint has it, which may be with sign flips alone.</summary>
    public static PreparedProblem AsSaved(Hamiltonian input, PreparedProblem problem)
    {
        if (problem.Options.Checkpoint?.Problem() is not { } saved)
            return problem;
        string fingerprints = Fingerprints(input, problem);
        if (saved == $"{problem.Structure} {fingerprints}" || !saved.EndsWith(fingerprints, StringComparison.Ordinal))
            return problem;
        try
        {
            var plain = new PreparedProblem(problem.Input, problem.Options with { UsesOnlySignFlips = true });
            return saved == $"{plain.Structure} {fingerprints}" ? plain : problem;
        }
        catch (InputException)
        {
            // What cannot be prepared was never saved.
            return problem;
        }
    }

    /// <summary>
    /// Hands over the stage that was found if it is of this kind. Either way, later stages start afresh.
    /// </summary>
    public T? Take<T>()
        where T : Stage
    {
        var stage = Found as T;
        Found = null;
        return stage;
    }

    public void SaveIfDue(Func<Stage> capture)
    {
        if (limits.Seconds >= lastSaved + checkpoint.Interval.TotalSeconds)
            Save(capture());
    }

    public void SaveIfBoundRose(Stage stage)
    {
        if (Bound.Value > savedBound)
            Save(stage);
    }

    public void Save(Stage stage)
    {
        checkpoint.Save(identity, new(limits.Iterations, stage, Bound.Known));
        limits.Lap(Phase.Other);
        lastSaved = limits.Seconds;
        savedBound = Bound.Value;
    }

    private static string Fingerprints(Hamiltonian input, PreparedProblem problem) =>
        Fingerprint(problem.Input) + (problem.Options.OptimizeOrbitals ? " " + Fingerprint(input) : "");

    /// <summary>A 64-bit hash of every integral. Saved checkpoints hold it, so it must not change.</summary>
    private static string Fingerprint(Hamiltonian hamiltonian)
    {
        ulong hash = 0;
        void Mix(double number, ulong multiplier, int rotation)
        {
            // Adding zero turns −0 into 0.
            ulong bits = BitConverter.DoubleToUInt64Bits(number + 0.0);
            hash = BitOperations.RotateLeft((hash ^ bits) * multiplier, rotation);
        }

        void Add(Complex value)
        {
            Mix(value.Real, 0x9E3779B97F4A7C15, 29);
            Mix(value.Imaginary, 0xC2B2AE3D27D4EB4F, 31);
        }

        Integrals integrals = hamiltonian.Integrals;
        Add(hamiltonian.Constant);
        for (int p = 0; p < integrals.Size; p++)
        {
            for (int q = 0; q < integrals.Size; q++)
                Add(integrals[p, q]);
        }

        integrals.ForEachSlot((p, q, r, s) => Add(integrals[p, q, r, s]));
        return hash.ToString("x16", CultureInfo.InvariantCulture);
    }
}
