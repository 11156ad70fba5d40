using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;
using V2RDM.Representability;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>
/// One v2RDM calculation: generates the SDP, runs the solvers, and reads the result off the variables.
/// With <see cref="Method.Auto"/>, a boundary-point run that has cost as much as another way would gives way to it.
/// </summary>
internal sealed class SolveRun(PreparedProblem problem, CheckpointSession? session, RunLimits limits, WorkerTeam team)
{
    /// <summary>Iterations before any other way is considered.</summary>
    private const int LeastPatience = 1000;

    /// <summary>Marks the state of a run that has given up symmetry.</summary>
    private const string WithoutSymmetry = "without_symmetry";

    private readonly RdmModel model = new(problem.Plan, team);
    private readonly SolveOptions options = problem.Options;
    private PreparedProblem? localised;

    private bool InteriorIsOpen => options.Method == Method.Auto && problem.Cost.InteriorPointFits;

    /// <param name="tighten">Whether to spend iterations on a tight bound.</param>
    public SolveResult Run(bool tighten = true)
    {
        SolverState? found = session?.Found;
        bool interiorFirst =
            InteriorIsOpen && found is not null
                ? found.Holds("free_variables")
                : problem.Size.Method == Method.InteriorPoint;
        Attempt best =
            found?.Holds(WithoutSymmetry) == true ? ByLocalising(tighten)
            : interiorFirst ? ByInteriorPoint()
            : ByBoundaryPoint(options.Method == Method.Auto, tighten);
        bool Stuck() => options.Method == Method.Auto && best.Solution.Status == Status.Stalled;
        bool interiorIsNext =
            InteriorIsOpen
            && !interiorFirst
            && (localised is null || problem.Cost.BreakEven < problem.Cost.BreakEvenWith(localised.Cost));
        if (Stuck() && interiorIsNext)
            best = Better(best, ByInteriorPoint());
        if (Stuck() && localised is not null)
            best = Better(best, ByLocalising(tighten));
        if (Stuck() && InteriorIsOpen && !interiorFirst && !interiorIsNext)
            best = Better(best, ByInteriorPoint());
        if (Stuck() && InteriorIsOpen && localised is null)
            best = Better(best, ByBoundaryPoint(mayGiveWay: false, tighten));

        Hamiltonian input = problem.Input;
        Solution solution = best.Solution;
        var readout = new RdmReadout(
            best.Model,
            solution.X,
            Product.Of(best.Orbitals, best.Problem.Adaptation),
            problem.Sector.Projection
        );
        var rdms = new DensityMatrices(input.Kind, input.Momentum, options.Conditions.Order, readout.Matrix);
        double? casimir =
            input.Kind != OrbitalKind.Unrestricted && input.Momentum is { } momentum ? readout.Casimir(momentum) : null;
        return new(input, problem.Sector, rdms, casimir, best.Problem.Size)
        {
            Status = solution.Status,
            Energy = solution.Primal,
            DualEnergy = solution.Dual,
            LowerBound = solution.LowerBound - problem.Symmetry.Neglected,
            Method = best.Method,
            WarmStart = best.WarmStart,
        };
    }

    /// <summary>
    /// The later attempt, unless it was cut short and got less far. Both bounds hold, so the higher is kept.
    /// </summary>
    private static Attempt Better(Attempt earlier, Attempt later)
    {
        Attempt kept =
            later.Solution.Status == Status.Converged || later.Solution.LowerBound >= earlier.Solution.LowerBound
                ? later
                : earlier;
        return kept with
        {
            Solution = kept.Solution with
            {
                Status = later.Solution.Status,
                LowerBound = Math.Max(earlier.Solution.LowerBound, later.Solution.LowerBound),
            },
        };
    }

    /// <summary>The checkpoint's state, once, if it is that of the solver which has this array.</summary>
    private SolverState? Resumed(string array)
    {
        SolverState? found = session?.Found;
        session?.Found = null;
        return found?.Holds(array) == true ? found : null;
    }

    private Attempt ByInteriorPoint()
    {
        using var solver = new InteriorPoint(model.Program(problem.Adapted, team), limits, team);
        if (Resumed("free_variables") is { } state)
            solver.Exchange(state);
        solver.AfterIteration = () => session?.SaveIfDue(solver.Exchange);
        Solution solution = solver.Solve(options.Tolerance);
        session?.Save(solver.Exchange);
        return new(problem, model, Method.InteriorPoint, solution, Matrix.Identity(problem.Adaptation.Rows), null);
    }

    private PreparedProblem Unblocked() =>
        new(problem.Input, options with { UseSymmetry = false, Method = Method.BoundaryPoint });

    /// <summary>
    /// Without symmetry an iteration costs more, but in orbitals localised on sites far fewer may be needed.
    /// </summary>
    private Attempt ByLocalising(bool tighten)
    {
        session?.Mark = WithoutSymmetry;
        Attempt attempt = new SolveRun(localised ?? Unblocked(), session, limits, team).ByBoundaryPoint(
            mayGiveWay: false,
            tighten
        );
        session?.Mark = null;
        return attempt;
    }

    /// <summary>The iterations that cost as much as the cheapest other way that fits in memory.</summary>
    private int Patience(WorkingOrbitals orbitals)
    {
        localised = orbitals.WouldLocalise && Unblocked() is { Fits: true } unblocked ? unblocked : null;
        return Math.Min(
            InteriorIsOpen ? problem.Cost.BreakEven : int.MaxValue,
            localised is null ? int.MaxValue : problem.Cost.BreakEvenWith(localised.Cost)
        );
    }

    /// <param name="mayGiveWay">Whether to stop, as stalled, once it has taken as long as another way would.</param>
    /// <param name="tighten">Whether to spend iterations on a tight bound.</param>
    private Attempt ByBoundaryPoint(bool mayGiveWay, bool tighten)
    {
        SolverState? start = Resumed("point")
            ?? options.StartFrom?.WarmStart?.For(problem)
            ?? TwoIndexStart.For(model, problem, limits, team);
        var orbitals = new WorkingOrbitals(model, problem.Adapted, team);
        if (start is not null)
            orbitals.Exchange(start);
        using var solver = new BoundaryPoint(orbitals.Program(), options.Tolerance, orbitals, start, limits, team);
        void Save(SolverState state, bool whole)
        {
            orbitals.Exchange(state);
            solver.Exchange(state, whole);
        }

        Action<SolverState> saveRun = state => Save(state, whole: true);
        solver.AfterIteration = () => session?.SaveIfDue(saveRun);
        Status status = solver.Run(mayGiveWay ? LeastPatience : int.MaxValue)
            ?? solver.Run(Patience(orbitals) - LeastPatience)
            ?? Status.Stalled;
        session?.Save(saveRun);
        var end = new SolverState();
        Save(end, whole: false);
        Solution solution = solver.Certify(
            status,
            tighten && !(mayGiveWay && status == Status.Stalled && (InteriorIsOpen || localised is not null))
        );
        return new(
            problem,
            model,
            Method.BoundaryPoint,
            solution,
            orbitals.Orbitals,
            status == Status.Converged ? new(problem.Structure, problem.Adapted.Integrals, end.Arrays) : null
        );
    }

    private sealed record Attempt(
        PreparedProblem Problem,
        RdmModel Model,
        Method Method,
        Solution Solution,
        Matrix Orbitals,
        WarmStart? WarmStart
    );
}
