namespace V2RDM.Sdp;

/// <summary>
/// The rough solution of a program's relaxation, which costs next to nothing by comparison. Its bound holds for the
/// program too, so a run that is stopped has at least that. Its point can start the boundary-point method.
/// </summary>
internal sealed class RoughRelaxation<TForm>(Goal goal, SolverSettings settings, RunContext context)
    where TForm : IProgramForm
{
    /// <summary>Within an iteration limit, it gets one in so many.</summary>
    private const int ShareOfLimit = 3;

    private readonly int mostIterations = settings.Choice.RelaxationIterations;
    private bool hasOfferedBound;

    /// <summary>Null if the program wants none, or the iteration limit leaves no room.</summary>
    /// <param name="program">The program.</param>
    /// <param name="isIndispensable">
    /// Structured blocks cannot do without: they keep its basis, and their first duals would have a large rank.
    /// </param>
    public Start? StartFor(IProgramSource<TForm> program, bool isIndispensable)
    {
        int left = context.Limits.IterationsLeft;
        int needed = isIndispensable ? ShareOfLimit : 2 * mostIterations;
        if (!program.StartsFromRelaxation || left < needed || program.Relaxation() is not { } relaxation)
            return null;
        return Solve(relaxation, Math.Min(mostIterations, left / ShareOfLimit), context.Limits);
    }

    /// <summary>Unless a start has given it. These iterations are not counted, and heed only the clock.</summary>
    public void OfferBound(IProgramSource<TForm> program)
    {
        if (hasOfferedBound || !goal.NeedsProof || program.Relaxation() is not { } relaxation)
            return;
        Solve(relaxation, mostIterations, context.Limits.Uncounted());
        context.Limits.Lap(Phase.Certificate);
    }

    private Start Solve(IProgramSource<TForm> relaxation, int iterations, RunLimits limits)
    {
        TForm form = relaxation.Build(structured: 0, basis: null);
        goal.Bound.Follow(form);
        SemidefiniteProgram program = form.Program();
        var rough = new Goal(settings.Choice.RelaxationTolerance, goal.Bound, NeedsProof: false);
        using var solver = new BoundaryPoint(program, rough, settings, form.Basis, null, limits, context.Team);
        Status status = solver.Run(iterations) ?? Status.IterationLimit;
        BoundaryPointState reached = solver.SaveStart();
        bool isWorthProving = goal.NeedsProof && iterations == mostIterations;
        hasOfferedBound |= isWorthProving;
        Solution solution = solver.Finish(status, tighten: isWorthProving);
        return new(relaxation.Mark, program, form.SaveBasis(), reached, solution.X);
    }
}
