using Google.OrTools.Sat;

namespace V2RDM.Audit;

/// <summary>
/// Searches for the determinant with the largest weighted sum of pair occupations: by local search, or exactly.
/// </summary>
internal sealed class Pricing(Occupations occupations)
{
    private readonly Random random = new(1);
    private readonly int modes = occupations.Modes;
    private readonly int classes = occupations.Counts.Length;

    /// <summary>A random determinant that favours the occupied modes.</summary>
    public bool[] Sample()
    {
        var determinant = new bool[modes];
        int[] left = [.. occupations.Counts];
        foreach (int p in Enumerable.Range(0, modes).OrderBy(p => random.NextDouble() - occupations.Of(p)))
        {
            determinant[p] = left[p % classes] > 0;
            left[p % classes]--;
        }

        return determinant;
    }

    /// <summary>
    /// The local maxima reached from so many random starts by moving one electron at a time, best first.
    /// </summary>
    public List<(double Value, bool[] Determinant)> Climb(double[] weights, int starts)
    {
        var w = new double[modes, modes];
        foreach (((int p, int q), double weight) in occupations.Pairs.Zip(weights))
            w[p, q] = w[q, p] = weight;
        var found = new List<(double Value, bool[] Determinant)>();
        for (int start = 0; start < starts; start++)
        {
            bool[] determinant = Sample();
            for (int spin = 0; spin < classes && start % 2 == 1; spin++)
                Shuffle(determinant, spin);
            while (Improve(determinant, w)) { }

            found.Add((ValueOf(determinant, weights), determinant));
        }

        return [.. found.OrderByDescending(local => local.Value)];
    }

    /// <summary>The true maximum for whole weights, proved by CP-SAT; null if time ran out.</summary>
    /// <exception cref="ArithmeticException">The solver failed.</exception>
    public (long Value, bool[] Determinant)? Prove(double[] weights, TimeSpan limit, CancellationToken cancellation)
    {
        var model = new CpModel();
        BoolVar[] occupied = [.. Enumerable.Range(0, modes).Select(_ => model.NewBoolVar(""))];
        for (int spin = 0; spin < classes; spin++)
            model.Add(LinearExpr.Sum(occupied.Where((_, p) => p % classes == spin)) == occupations.Counts[spin]);
        LinearExprBuilder sum = LinearExpr.NewBuilder();
        foreach (((int p, int q), double weight) in occupations.Pairs.Zip(weights).Where(term => term.Second != 0))
        {
            BoolVar both = p == q ? occupied[p] : model.NewBoolVar("");
            if (p != q)
                model.AddMultiplicationEquality(both, occupied[p], occupied[q]);
            sum.AddTerm(both, (long)weight);
        }

        model.Maximize(sum);
        double seconds = Math.Max(limit.TotalSeconds, 0.01);
        // Unless it is told otherwise, CP-SAT takes over SIGINT, and leaves the host without its own handler.
        const string Settings = "num_workers:1 linearization_level:0 catch_sigint_signal:false";
        using var solver = new CpSolver
        {
            StringParameters = FormattableString.Invariant($"max_time_in_seconds:{seconds:F2} {Settings}"),
        };
        using CancellationTokenRegistration stop = cancellation.Register(solver.StopSearch);
        CpSolverStatus status = solver.Solve(model);
        if (status is CpSolverStatus.Feasible or CpSolverStatus.Unknown)
            return null;
        if (status != CpSolverStatus.Optimal)
            throw new ArithmeticException($"CP-SAT ended with the status {status}");
        bool[] best = Array.ConvertAll(occupied, variable => solver.BooleanValue(variable));
        return ((long)ValueOf(best, weights), best);
    }

    private double ValueOf(bool[] determinant, double[] weights) =>
        occupations
            .Pairs.Zip(weights)
            .Sum(term => determinant[term.First.P] && determinant[term.First.Q] ? term.Second : 0);

    private void Shuffle(bool[] determinant, int spin)
    {
        bool[] own = [.. determinant.Where((_, p) => p % classes == spin)];
        random.Shuffle(own);
        for (int i = 0; i < own.Length; i++)
            determinant[i * classes + spin] = own[i];
    }

    /// <summary>Makes the best move of one electron. False if none raises the sum.</summary>
    private bool Improve(bool[] determinant, double[,] w)
    {
        Span<double> field = stackalloc double[modes];
        for (int p = 0; p < modes; p++)
        {
            field[p] = w[p, p];
            for (int q = 0; q < modes; q++)
                field[p] += q != p && determinant[q] ? w[p, q] : 0;
        }

        double bestGain = 1e-9;
        (int From, int To)? best = null;
        for (int i = 0; i < modes; i++)
        {
            if (!determinant[i])
                continue;
            for (int a = i % classes; a < modes; a += classes)
            {
                double gain = field[a] - w[i, a] - field[i];
                if (determinant[a] || !(gain > bestGain))
                    continue;
                bestGain = gain;
                best = (i, a);
            }
        }

        if (best is not (int from, int to))
            return false;
        determinant[from] = false;
        determinant[to] = true;
        return true;
    }
}
