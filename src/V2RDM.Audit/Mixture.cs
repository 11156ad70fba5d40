using Google.OrTools.LinearSolver;

namespace V2RDM.Audit;

/// <summary>
/// The linear program for the mixture of known determinants that lies nearest to the occupations, by summed absolute
/// difference.
/// </summary>
internal sealed class Mixture : IDisposable
{
    private readonly Solver solver = Solver.CreateSolver("GLOP");
    private readonly Occupations occupations;
    private readonly Constraint[] rows;
    private readonly Constraint total;
    private readonly HashSet<string> known = [];

    public Mixture(Occupations occupations)
    {
        // Without preprocessing, each solve starts from the basis of the last.
        solver.SetSolverSpecificParametersAsString("use_preprocessing: false use_scaling: false");
        this.occupations = occupations;
        total = solver.MakeConstraint(1, 1);
        rows = Array.ConvertAll(occupations.Values, value => solver.MakeConstraint(value, value));
        foreach (Constraint row in rows)
        {
            for (int sign = -1; sign <= 1; sign += 2)
            {
                Variable slack = solver.MakeNumVar(0, double.PositiveInfinity, "");
                row.SetCoefficient(slack, sign);
                solver.Objective().SetCoefficient(slack, 1);
            }
        }

        solver.Objective().SetMinimization();
    }

    /// <summary>False if the determinant is known already.</summary>
    public bool Add(bool[] determinant)
    {
        if (!known.Add(string.Concat(determinant.Select(occupied => occupied ? '1' : '0'))))
            return false;
        Variable weight = solver.MakeNumVar(0, double.PositiveInfinity, "");
        total.SetCoefficient(weight, 1);
        foreach (((int p, int q), Constraint row) in occupations.Pairs.Zip(rows))
        {
            if (determinant[p] && determinant[q])
                row.SetCoefficient(weight, 1);
        }

        return true;
    }

    /// <summary>
    /// The distance, and the dual: an inequality, weights · occupations ≤ bound, that the known determinants meet. Null
    /// if out of time.
    /// </summary>
    /// <exception cref="ArithmeticException">The solver failed.</exception>
    public Fit? Solve(TimeSpan limit)
    {
        solver.SetTimeLimit((long)Math.Clamp(limit.TotalMilliseconds, 1, 1e12));
        Solver.ResultStatus status = solver.Solve();
        if (status is Solver.ResultStatus.FEASIBLE or Solver.ResultStatus.NOT_SOLVED)
            return null;
        if (status != Solver.ResultStatus.OPTIMAL)
            throw new ArithmeticException($"GLOP ended with the status {status}");
        return new(solver.Objective().Value(), Array.ConvertAll(rows, row => row.DualValue()), -total.DualValue());
    }

    public void Dispose() => solver.Dispose();

    /// <summary>The distance to the nearest mixture, and the inequality Weights · occupations ≤ Bound.</summary>
    internal sealed record Fit(double Distance, double[] Weights, double Bound);
}
