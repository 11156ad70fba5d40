namespace V2RDM.Sdp;

/// <summary>
/// Decides when the boundary-point method has reached its tolerance. The primal and dual objectives are wrong to first
/// order in the residual f, and can agree while both are wrong. The Lagrangian c·x − Z·f is wrong only to second
/// order, so it stands in for the optimum once it has settled over the last quarter of the run and the residual is small.
/// </summary>
internal sealed class Termination(double tolerance)
{
    private const int NumbersPerIteration = 2;

    private readonly List<double> history = new(1 << 14);
    private int committed;

    public double LastResidual => Count == 0 ? double.PositiveInfinity : history[^1];

    private int Count => history.Count / NumbersPerIteration;

    /// <summary>Marks the last iteration as one that the solver has moved on from.</summary>
    public void Commit() => committed = Count;

    /// <summary>Saves or restores the Lagrangian and the residual of those iterations.</summary>
    public void Exchange(SolverState state)
    {
        committed = state.Exchange("history_length", committed);
        double[] numbers = state.Exchange(
            "history",
            history.Take(NumbersPerIteration * committed),
            NumbersPerIteration * (long)committed
        );
        if (state.IsRestoring)
            history.AddRange(numbers);
    }

    public Status? Judge(double primal, double dual, double lagrangian, double residual)
    {
        history.Add(lagrangian);
        history.Add(residual);
        if (
            Math.Abs(primal - lagrangian) <= tolerance / 3
            && Math.Abs(dual - lagrangian) <= tolerance
            && Settled(lagrangian, residual)
        )
            return Status.Converged;
        return Count >= 3000 && Count % 100 == 0 && LeastResidual(Count) > 0.8 * LeastResidual(Count / 3)
            ? Status.Stalled
            : null;
    }

    private bool Settled(double lagrangian, double residual)
    {
        if (residual > Tuning.ResidualPerTolerance * tolerance || Count < 8)
            return false;
        for (int i = Count - Math.Max(Count / 4, 8); i < Count; i++)
        {
            if (Math.Abs(history[NumbersPerIteration * i] - lagrangian) > 0.4 * tolerance)
                return false;
        }

        return true;
    }

    private double LeastResidual(int count)
    {
        double least = double.PositiveInfinity;
        for (int i = 0; i < count; i++)
            least = Math.Min(least, history[NumbersPerIteration * i + 1]);
        return least;
    }
}
