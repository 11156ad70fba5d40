using System.Globalization;
using V2RDM.Calculations;
using V2RDM.Representability;
using V2RDM.Sdp;
using static System.FormattableString;

namespace V2RDM.Formats;

/// <summary>The named arrays under /state of a checkpoint, to and from the solvers' own types.</summary>
internal sealed class CheckpointLayout
{
    private readonly Dictionary<string, double[]> arrays;

    private CheckpointLayout(Dictionary<string, double[]> arrays) => this.arrays = arrays;

    public static Dictionary<string, double[]> Write(SavedRun run)
    {
        var layout = new CheckpointLayout(new() { ["iterations"] = [run.Iterations] });

        // No solver can check a bound, so it is kept twice, in case a damaged file has lost its checksum.
        if (run.LowerBound is { } bound)
            layout.arrays["lower_bound"] = [bound, -bound];
        switch (run.Stage)
        {
            case SolverStage { State: BoundaryPointRun state }:
                layout.Write(state);
                break;
            case SolverStage { State: InteriorPointState state }:
                layout.Write(state);
                break;
            case OrbitalStage stage:
                layout.arrays["orbitals"] = stage.Orbitals;
                break;
        }

        return layout.arrays;
    }

    public static SavedRun Read(Dictionary<string, double[]> arrays)
    {
        var layout = new CheckpointLayout(arrays);
        return new(layout.Count("iterations"), layout.ReadStage(), layout.ReadBound());
    }

    private void Write(BoundaryPointRun run)
    {
        var orbitals = (OrbitalChoice)run.Basis!;
        if (run.IsInAlternative)
            arrays["without_symmetry"] = [1];
        arrays["localised"] = Array.ConvertAll(orbitals.Localised, flag => flag ? 1.0 : 0);
        arrays["working_orbitals"] = orbitals.Orbitals;
        arrays["point"] = run.State.Point;
        foreach ((int k, MetricState metric) in run.State.Metrics.Index())
            Write(Invariant($"metric_{k}"), metric);
        if (run.State.LowRank is { } lowRank)
            Write(lowRank);
        if (run.State.Progress is { } progress)
            Write(progress);
    }

    private void Write(RunProgress progress)
    {
        arrays["iteration"] = [progress.Schedule.Iteration];
        arrays["next_update"] = [progress.Schedule.NextUpdate];
        arrays["next_mark"] = [progress.Schedule.NextMark];
        arrays["history_length"] = [progress.History.Length];
        arrays["history"] = [.. progress.History.SelectMany(past => new[] { past.Lagrangian, past.Residual })];
        arrays["earlier_m"] = progress.MarkedPrimal;
        arrays["earlier_z"] = progress.MarkedDual;
        if (progress.Acceleration is not { } acceleration)
            return;
        arrays["anderson_recorded"] = [acceleration.Recorded];
        arrays["anderson_residual"] = acceleration.LastResidual;
        arrays["anderson_step"] = acceleration.LastStep;
        arrays["anderson_gram"] = acceleration.Gram;
        arrays["anderson_changes"] = acceleration.Changes;
    }

    private void Write(InteriorPointState state)
    {
        arrays["free_variables"] = state.FreeVariables;
        foreach (InteriorBlockState block in state.Blocks)
        {
            arrays[Invariant($"primal_{block.Index}")] = block.Primal;
            arrays[Invariant($"dual_{block.Index}")] = block.Dual;
        }
    }

    private double? ReadBound()
    {
        if (!arrays.TryGetValue("lower_bound", out double[]? copies))
            return null;
        if (copies is [double bound, double negated] && bound == -negated)
            return bound;
        throw SavedState.Mismatch("'lower_bound'");
    }

    private Stage ReadStage()
    {
        if (arrays.ContainsKey("orbitals"))
            return new OrbitalStage(Numbers("orbitals"));
        if (arrays.ContainsKey("free_variables"))
            return new SolverStage(ReadInteriorPoint());
        var orbitals = new OrbitalChoice(
            Array.ConvertAll(Numbers("localised"), flag => flag != 0),
            Numbers("working_orbitals")
        );
        MetricState[] metrics = [.. Indices("metric_").Select(k => ReadMetric(Invariant($"metric_{k}")))];
        RunProgress? progress = arrays.ContainsKey("iteration") ? ReadProgress() : null;
        var solver = new BoundaryPointState(Numbers("point"), metrics, progress) { LowRank = ReadLowRank() };
        bool isInAlternative = arrays.ContainsKey("without_symmetry");
        return new SolverStage(new BoundaryPointRun(orbitals, solver) { IsInAlternative = isInAlternative });
    }

    private InteriorPointState ReadInteriorPoint()
    {
        InteriorBlockState ReadBlock(int k) =>
            new(k, Numbers(Invariant($"primal_{k}")), Numbers(Invariant($"dual_{k}")));
        return new(Numbers("free_variables"), [.. Indices("primal_").Select(ReadBlock)]);
    }

    private MetricState ReadMetric(string name)
    {
        double[] numbers = Numbers(name);
        int rows = numbers.Length / 3;
        return new(numbers[..rows], numbers[rows..(2 * rows)], numbers[(2 * rows)..]);
    }

    private RunProgress ReadProgress()
    {
        var schedule = new ScheduleState(Count("iteration"), Count("next_update"), Count("next_mark"));
        double[] pairs = Numbers("history");
        SavedState.Require(pairs.Length == 2L * Count("history_length"), "'history'");
        PastIteration[] history = [.. pairs.Chunk(2).Select(pair => new PastIteration(pair[0], pair[1]))];
        return new(schedule, history, Numbers("earlier_m"), Numbers("earlier_z"), ReadAcceleration());
    }

    private AndersonState? ReadAcceleration()
    {
        if (!arrays.ContainsKey("anderson_recorded"))
            return null;
        int recorded = Count("anderson_recorded", least: -1);
        double[] residual = Numbers("anderson_residual");
        return new(recorded, residual, Numbers("anderson_step"), Numbers("anderson_gram"), Numbers("anderson_changes"));
    }

    /// <summary>The numbers that follow a prefix in the names of arrays, ascending.</summary>
    private IEnumerable<int> Indices(string prefix)
    {
        IEnumerable<string> names = arrays.Keys.Where(name => name.StartsWith(prefix, StringComparison.Ordinal));
        return names.Select(name => int.Parse(name.AsSpan(prefix.Length), CultureInfo.InvariantCulture)).Order();
    }

    private double[] Numbers(string name) => arrays.GetValueOrDefault(name) ?? throw SavedState.Mismatch($"'{name}'");

    private int Count(string name, int least = 0)
    {
        if (Numbers(name) is [double value] && value >= least && value <= int.MaxValue)
            return (int)value;
        throw SavedState.Mismatch($"'{name}'");
    }

    private void Write(LowRankState state)
    {
        arrays["low_rank_variables"] = state.Variables;
        foreach ((int k, LowRankBlockState block) in state.Blocks.Index())
        {
            // A dual may be zero, and the first number keeps its array from being empty.
            arrays[Invariant($"factor_{k}")] = [block.Factor.Length, .. block.Factor, .. block.Further];
            Write(Invariant($"low_rank_metric_{k}"), block.Metric);
        }
    }

    private void Write(string name, MetricState metric) =>
        arrays[name] = [.. metric.Scales, .. metric.Means, .. metric.Biases];

    private LowRankState? ReadLowRank()
    {
        LowRankBlockState ReadBlock(int k)
        {
            string name = Invariant($"factor_{k}");
            if (Numbers(name) is not [double length, .. double[] vectors] || !(length >= 0 && length <= vectors.Length))
                throw SavedState.Mismatch($"'{name}'");
            return new(vectors[..(int)length], vectors[(int)length..], ReadMetric(Invariant($"low_rank_metric_{k}")));
        }

        return arrays.TryGetValue("low_rank_variables", out double[]? x)
            ? new(x, [.. Indices("factor_").Select(ReadBlock)])
            : null;
    }
}
