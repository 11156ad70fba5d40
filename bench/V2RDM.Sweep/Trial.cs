using V2RDM.Calculations;

namespace V2RDM.Sweep;

/// <summary>One problem solved in every way, and what is wrong with the results.</summary>
internal sealed class Trial
{
    /// <summary>The tolerance of the interior-point run that serves as a reference.</summary>
    public const double Tight = 1e-8;

    /// <summary>
    /// The boundary-point method alone may need far more on a degenerate problem; it then gets no verdict.
    /// </summary>
    private const int BoundaryPointLimit = 10_000;

    /// <summary>The same under three indices, whose iterations cost far more.</summary>
    private const int ThreeIndexLimit = 1500;

    public Trial(SweepCase problem)
    {
        Problem = problem;
        SolveOptions options = problem.Options;
        int limit = problem.Family >= Family.LowRank ? ThreeIndexLimit : BoundaryPointLimit;
        SolveOptions boundary = options with { Method = Method.BoundaryPoint, MaxIterations = limit };
        SolveResult? start = problem.Neighbour is { } neighbour ? Calculation.Solve(neighbour, boundary) : null;
        Exact = Calculation.Fci(problem.Hamiltonian, new FciOptions(options));
        Reference = Calculation.Solve(
            problem.Hamiltonian,
            options with
            {
                Method = Method.InteriorPoint,
                Tolerance = Tight,
            }
        );
        Interior =
            options.Tolerance == Tight || problem.Family >= Family.LowRank
                ? Reference
                : Calculation.Solve(problem.Hamiltonian, options with { Method = Method.InteriorPoint });
        Boundary = Calculation.Solve(problem.Hamiltonian, boundary with { StartFrom = start });
        Auto = Calculation.Solve(problem.Hamiltonian, options with { StartFrom = start });
        Free = options.Irrep is null ? null : Calculation.Solve(problem.Hamiltonian, options with { Irrep = null });
    }

    /// <summary>For a problem with an irrep, the same without.</summary>
    public SolveResult? Free { get; }

    public SweepCase Problem { get; }

    public FciResult Exact { get; }

    public SolveResult Reference { get; }

    public SolveResult Interior { get; }

    public SolveResult Boundary { get; }

    public SolveResult Auto { get; }

    /// <summary>The optimum of the SDP is at least this.</summary>
    public double BestBound => new[] { Reference, Interior, Boundary, Auto }.Max(result => result.LowerBound);

    /// <summary>Every promise that a result breaks.</summary>
    public IEnumerable<string> Faults()
    {
        if (Exact.Status != Status.Converged)
            yield return "FCI did not converge";
        if (Auto.Status != Status.Converged)
            yield return $"auto ended {Auto.Status}";
        double tolerance = Problem.Options.Tolerance;
        if (Auto.LowerBound < Free?.LowerBound - 2 * tolerance)
            yield return "the bound of the irrep is below that without it";
        foreach (string fault in Faults("the reference", Reference, Tight))
            yield return fault;
        foreach (string fault in Faults("the interior point", Interior, tolerance))
            yield return fault;
        foreach (string fault in Faults("the boundary point", Boundary, tolerance))
            yield return fault;
        foreach (string fault in Faults("auto", Auto, tolerance))
            yield return fault;
    }

    private IEnumerable<string> Faults(string name, SolveResult result, double tolerance)
    {
        // FCI is a variational energy, up to its own rounding.
        double rounding = 1e-13 * Math.Max(100, Math.Abs(Exact.Energy));
        if (!(result.LowerBound <= Exact.Energy + rounding))
            yield return $"the bound of {name} is above FCI";
        if (result.Status != Status.Converged)
            yield break;
        double aboveBound = (result.Energy - result.LowerBound) / tolerance;
        double belowOptimum = (BestBound - result.Energy) / tolerance;
        if (aboveBound > 1)
            yield return FormattableString.Invariant($"{name} is {aboveBound:G3} tolerances above its bound");
        if (belowOptimum > 1)
            yield return FormattableString.Invariant($"{name} is {belowOptimum:G3} tolerances too low");
    }
}
