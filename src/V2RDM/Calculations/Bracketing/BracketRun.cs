using V2RDM.Hamiltonians;
using V2RDM.Representability;

namespace V2RDM.Calculations;

/// <summary>
/// Closes in on the exact energy from both sides, within one budget. A quick DQG solution gives a first lower bound and
/// the orbitals for a first upper one. Stronger conditions come next, with a share of the time that follows what each
/// side has to gain, and the upper side takes the rest.
/// </summary>
internal sealed class BracketRun(Hamiltonian input, SolveOptions options, Budget budget)
{
    public static readonly TimeSpan DefaultTime = TimeSpan.FromMinutes(5);

    /// <summary>Conditions are tried if they would typically take no more than so many times what is left.</summary>
    private const double Patience = 6;
    private const double LoosestTolerance = 1e-3;

    /// <summary>The first of these is taken that would typically need no more than a twentieth of the time.</summary>
    private static readonly double[] TighterTolerances = [1e-6, 1e-4];

    private static readonly Conditions[] Strongest = [Conditions.Parse("DQGT2p"), Conditions.Parse("DQGT1")];

    /// <summary>The tolerance of 3POS is the first of these shares of the width for which there is time.</summary>
    private static readonly double[] WidthShares = [0.05, 0.25];

    /// <summary>Its last digits come far more slowly than they would narrow a bracket.</summary>
    private const double TightestThreePositive = 1e-5;

    /// <summary>Beyond so many orbitals even its estimate is slow.</summary>
    private const int MostForThreePositivity = 40;

    private static readonly Conditions ThreePositive = Conditions.Parse("3POS");

    private readonly SolveOptions plain = options with
    {
        Bracket = false,
        Correlation = CorrelationMethod.None,
        Uncorrelated = 0,
    };
    private readonly List<Remark> warnings = [];
    private int iterations;

    /// <summary>The options for the Hamiltonian of the first result, whose orbitals are final.</summary>
    private SolveOptions InFinalOrbitals => plain with { ActiveSpace = null, OptimizeOrbitals = false };

    /// <summary>Whether DQG is only the first step.</summary>
    private bool GoesBeyondDqg => options.GivenConditions?.IsBeyondDqg ?? true;

    /// <summary>The options of the lower bound that a bracket would aim for in so many seconds.</summary>
    public static SolveOptions Aim(Hamiltonian active, SolveOptions options, double seconds)
    {
        SolveOptions loose = options with { Bracket = false, Tolerance = options.GivenTolerance ?? LoosestTolerance };
        bool IsWithinReach(Conditions set) => IsAffordable(active, loose with { Conditions = set }, Patience * seconds);

        Conditions conditions = options.GivenConditions ?? Array.Find(Strongest, IsWithinReach) ?? Conditions.DQG;
        SolveOptions aim = loose with { Conditions = conditions };
        if (options.GivenTolerance is not null)
            return aim;
        foreach (double tolerance in TighterTolerances)
        {
            SolveOptions tighter = aim with { Tolerance = tolerance };
            if (IsAffordable(active, tighter, seconds / 20))
                return tighter;
        }

        return aim;
    }

    /// <summary>The options of 3POS, if the conditions are left open and the time allows it.</summary>
    /// <param name="active">The problem.</param>
    /// <param name="options">Those of the bracket.</param>
    /// <param name="seconds">The time.</param>
    /// <param name="width">The width that it is to narrow; infinite if unknown.</param>
    public static SolveOptions? Beyond(Hamiltonian active, SolveOptions options, double seconds, double width)
    {
        if (options.GivenConditions is not null || active.Orbitals > MostForThreePositivity)
            return null;
        double ToleranceFor(double share) =>
            options.GivenTolerance ?? Math.Clamp(share * width, TightestThreePositive, LoosestTolerance);
        SolveOptions threePositive = options with { Bracket = false, Checkpoint = null, Conditions = ThreePositive };
        IEnumerable<double> tolerances = WidthShares.Select(ToleranceFor).Distinct();
        IEnumerable<SolveOptions> aims = tolerances.Select(tolerance => threePositive with { Tolerance = tolerance });

        bool IsWorthwhile(SolveOptions aim) =>
            width > 3 * aim.Tolerance && IsAffordable(active, aim, options.Shares.ThreePositiveShare * seconds);
        return aims.FirstOrDefault(IsWorthwhile);
    }

    public SolveResult Run()
    {
        Hamiltonian active = options.Active(input);
        options.Validate(active);
        UpperSide.Require(active, InFinalOrbitals);
        new PreparedProblem(active, Aim(active, plain, budget.Left)).RequireMemory();

        SolveResult first = FirstLowerBound(active);
        using var upper = new UpperSide(first, InFinalOrbitals, budget);
        upper.Start();
        SolveResult result = first;
        if (GoesBeyondDqg)
        {
            upper.Probe(options.Shares.ProbeShare, first.LowerBound);
            result = Strengthen(first, upper);
            result = WithThreePositivity(result, upper);
        }

        upper.Finish(result.LowerBound);
        if (budget.Cancellation.IsCancellationRequested)
            result.Status = Status.Cancelled;
        result.UpperBound = upper.Bound;
        result.OrbitalRotation = first.OrbitalRotation;
        IEnumerable<Remark> aboutOrbitals = first.Remarks.Where(remark => remark != StateSelection.Warning);
        result.Remarks = [.. result.Remarks.Union(aboutOrbitals), .. warnings, .. upper.Remarks];
        result.Include(iterations, budget.Spent);
        return result;
    }

    private static bool IsAffordable(Hamiltonian active, SolveOptions candidate, double seconds) =>
        PreparedProblem.Try(active, candidate) is { Fits: true } problem
        && problem.Size.TypicalTime.TotalSeconds <= seconds;

    private SolveResult FirstLowerBound(Hamiltonian active)
    {
        if (!GoesBeyondDqg)
            return Solve(input, Aim(active, plain, budget.Left), options.Shares.OnlyShare);

        // The checkpoint is for the part that is long: the orbitals, if they are optimised.
        SolveOptions rough = Aim(active, plain with { Conditions = Conditions.DQG }, budget.Left / 4);
        Checkpoint? checkpoint = options.OptimizeOrbitals ? options.Checkpoint : null;
        return Solve(input, rough with { Checkpoint = checkpoint }, options.Shares.RoughShare);
    }

    private SolveResult Strengthen(SolveResult first, UpperSide upper)
    {
        if (budget.Left == 0)
            return first;
        SolveOptions aim = Aim(first.Hamiltonian, InFinalOrbitals, budget.Left);
        if (options.GivenConditions is null && aim.Conditions != Strongest[0])
        {
            string cause = $"{Strongest[0]} would not fit in the memory or the time";
            warnings.Add(new($"{cause}, so the lower bound is that of {aim.Conditions}."));
        }
        if (aim.Conditions == Conditions.DQG)
            return first;

        double width = (upper.Bound?.Energy ?? first.Energy) - first.LowerBound;
        double share = 1 - upper.WantedShare(width);
        Checkpoint? checkpoint = options.OptimizeOrbitals ? null : options.Checkpoint;
        SolveResult second = Solve(first.Hamiltonian, aim with { Checkpoint = checkpoint }, share);
        if (second.Status == Status.Converged || second.LowerBound > first.LowerBound)
            return second;
        warnings.Add(new($"{aim.Conditions} was stopped before it had improved on the bound of DQG."));
        return first;
    }

    /// <summary>T2′ has gone first, so nothing is lost if this is stopped.</summary>
    private SolveResult WithThreePositivity(SolveResult best, UpperSide upper)
    {
        if (best.Status != Status.Converged)
            return best;
        double upperBound = upper.Bound?.Energy ?? double.PositiveInfinity;
        double width = upperBound - best.LowerBound;
        if (Beyond(best.Hamiltonian, InFinalOrbitals, budget.Left, width) is not { } aim)
            return best;
        SolveResult stronger = Solve(best.Hamiltonian, aim, upper.LikelyGain == 0 ? 1 : 0.5);
        return stronger.LowerBound > best.LowerBound ? stronger : best;
    }

    private SolveResult Solve(Hamiltonian hamiltonian, SolveOptions settings, double share)
    {
        SolveOptions limited = settings with
        {
            TimeLimit = budget.Share(share),
            MaxIterations = Math.Max(1, options.MaxIterations - iterations),
        };
        SolveResult result = ActiveSpaceRun.Solve(hamiltonian, limited, budget.Progress, budget.Cancellation);
        iterations += result.Iterations;
        return result;
    }
}
