namespace V2RDM.Sdp;

/// <summary>What comes out of the <see cref="SdpSolver"/>, and of each of its attempts.</summary>
/// <param name="Form">The form of the program that was solved, in the basis of the variables.</param>
/// <param name="Algorithm">The method that solved it.</param>
/// <param name="Reached">Where that ended.</param>
internal sealed record SdpSolution<TForm>(TForm Form, Algorithm Algorithm, Solution Reached)
{
    /// <summary>The best that any attempt has certified.</summary>
    public double LowerBound { get; init; } = double.NegativeInfinity;

    /// <summary>For a like program; null unless the boundary-point method has converged.</summary>
    public Start? Start { get; init; }

    /// <summary>
    /// For one that has stalled: the next attempt, unless that was cut short and either got less far or has proved this
    /// one. Without such a proof, the status is the next one's.
    /// </summary>
    /// <param name="next">The next attempt.</param>
    /// <param name="goal">With the best bound of both.</param>
    public SdpSolution<TForm> OrNext(SdpSolution<TForm> next, Goal goal)
    {
        if (next.Reached.Status == Status.Converged)
            return next;
        if (Reached.AwaitsProof && goal.IsProved(Reached.Primal))
            return With(Status.Converged);
        return next.Reached.Error <= Reached.Error ? next : With(next.Reached.Status);
    }

    private SdpSolution<TForm> With(Status status) => this with { Reached = Reached with { Status = status } };
}
