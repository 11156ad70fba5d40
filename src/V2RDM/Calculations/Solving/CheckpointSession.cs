using System.Globalization;
using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>
/// One calculation's use of a checkpoint: whose it is, what it held at the start, and when to save again.
/// </summary>
internal sealed class CheckpointSession : ISolverJournal
{
    private readonly Checkpoint checkpoint;
    private readonly RunLimits limits;
    private readonly string identity;
    private readonly double? earlierBound;
    private double lastSaved;
    private double savedBound;

    /// <summary>The stage that the checkpoint held at the start, until it is taken.</summary>
    private Stage? found;

    private CheckpointSession(Checkpoint checkpoint, PreparedProblem problem, Hamiltonian? whole, RunLimits limits)
    {
        this.checkpoint = checkpoint;
        this.limits = limits;
        identity = $"{problem.Structure} {Fingerprints(problem, whole)}";
        SavedRun? saved = checkpoint.Load(identity);
        found = saved?.Stage;
        earlierBound = saved?.LowerBound;
        Bound = problem.NewBound(earlierBound);
        limits.Resume(saved?.Iterations ?? 0);
    }

    /// <summary>The best bound of this run and those that it resumes, which is saved with each stage.</summary>
    public BestBound Bound { get; }

    /// <param name="checkpoint">The checkpoint. Without one there is no session.</param>
    /// <param name="problem">The active space.</param>
    /// <param name="whole">The Hamiltonian over all orbitals, if those are optimised.</param>
    /// <param name="limits">They take up the count of iterations.</param>
    public static CheckpointSession? Open(
        Checkpoint? checkpoint,
        PreparedProblem problem,
        Hamiltonian? whole,
        RunLimits limits
    ) => checkpoint is null ? null : new(checkpoint, problem, whole, limits);

    /// <summary>
    /// A problem in the form in which a checkpoint has it: with sign flips alone, with multiplets in T1 and T2, or with
    /// other sectors for its irrep.
    /// </summary>
    public static PreparedProblem AsSaved(Checkpoint? checkpoint, PreparedProblem problem, Hamiltonian? whole)
    {
        if (checkpoint?.Problem() is not { } saved)
            return problem;
        string fingerprints = Fingerprints(problem, whole);
        if (saved == $"{problem.Structure} {fingerprints}" || !saved.EndsWith(fingerprints, StringComparison.Ordinal))
            return problem;

        SolveSpec spec = problem.Spec with
        {
            KeepsMultiplets = !saved.Contains(PreparedProblem.InStrings, StringComparison.Ordinal),
        };
        SolveSpec[] forms = problem.IrrepModel is null
            ? [spec, spec with { UsesOnlySignFlips = true }]
            : [spec with { Windows = IrrepModel.WindowsIn(saved) }];

        // What cannot be prepared was never saved.
        IEnumerable<PreparedProblem?> prepared = forms.Select(form => PreparedProblem.Try(problem.Input, form));
        return prepared.FirstOrDefault(other => saved == $"{other?.Structure} {fingerprints}") ?? problem;
    }

    public SolverState? TakeState() => Take<SolverStage>()?.State;

    /// <summary>Those of an optimisation, as rows over so many.</summary>
    public Matrix? TakeOrbitals(int count) =>
        Take<OrbitalStage>() is { } saved ? SavedState.Rotation(saved.Orbitals, count) : null;

    public void SaveIfDue(Func<SolverState> capture)
    {
        if (IsDue)
            Save(capture());
    }

    public void SaveIfDue(Stage stage)
    {
        if (IsDue)
            Save(stage);
    }

    public void SaveIfBoundRose(SolverState state)
    {
        if (Bound.Value > savedBound)
            Save(state);
    }

    public void Save(SolverState state) => Save(new SolverStage(state));

    public void Save(Stage stage)
    {
        double? best = earlierBound > Bound.Value ? earlierBound : Bound.Known;
        checkpoint.Save(identity, new(limits.Iterations, stage, best));
        limits.Lap(Phase.Other);
        lastSaved = limits.Seconds;
        savedBound = Bound.Value;
    }

    private bool IsDue => limits.Seconds >= lastSaved + checkpoint.Interval.TotalSeconds;

    /// <summary>
    /// Hands over the stage that was found if it is of this kind. Either way, later ones start afresh.
    /// </summary>
    private T? Take<T>()
        where T : Stage
    {
        var stage = found as T;
        found = null;
        return stage;
    }

    private static string Fingerprints(PreparedProblem problem, Hamiltonian? whole)
    {
        string irrep = problem.Sector.Irrep is { } number ? FormattableString.Invariant($"irrep {number} ") : "";
        return irrep + Fingerprint(problem.Input) + (whole is null ? "" : " " + Fingerprint(whole));
    }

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
