namespace V2RDM.Sdp;

/// <summary>Where a run keeps its state, so that it can be resumed.</summary>
internal interface ISolverJournal
{
    /// <summary>The state to resume from, if there is one. It is handed over only once.</summary>
    SolverState? TakeState();

    /// <summary>Is called between iterations.</summary>
    void SaveIfDue(Func<SolverState> capture);

    void Save(SolverState state);

    /// <summary>Saves a state again, if the bound that goes with it has risen meanwhile.</summary>
    void SaveIfBoundRose(SolverState state);
}

/// <summary>All that one method needs to go on with its run.</summary>
internal abstract record SolverState;

/// <summary>A state of the boundary-point method, with the basis that it is in.</summary>
internal sealed record BoundaryPointRun(BasisState? Basis, BoundaryPointState State) : SolverState
{
    /// <summary>Whether the run has gone over to the <see cref="IProgramSource{TForm}.Alternative"/>.</summary>
    public bool IsInAlternative { get; init; }
}
