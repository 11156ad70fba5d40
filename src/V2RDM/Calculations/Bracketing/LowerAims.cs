using V2RDM.Hamiltonians;
using V2RDM.Representability;

namespace V2RDM.Calculations;

/// <summary>Chooses the conditions and the tolerance of a bracket's lower side, by the time that there is.</summary>
internal sealed class LowerAims(Hamiltonian active, BracketSpec spec)
{
    /// <summary>Conditions are tried if they would typically take no more than so many times what is left.</summary>
    private const double Patience = 6;
    private const double LoosestTolerance = 1e-3;

    /// <summary>The first of these is taken that would typically need no more than a small share of the time.</summary>
    private static readonly double[] TighterTolerances = [1e-6, 1e-4];
    private const double TighterShare = 1.0 / 20;

    /// <summary>The tolerance of 3POS is the first of these shares of the width for which there is time.</summary>
    private static readonly double[] WidthShares = [0.05, 0.25];

    /// <summary>Its last digits come far more slowly than they would narrow a bracket.</summary>
    private const double TightestThreePositive = 1e-5;

    /// <summary>Beyond so many orbitals even its estimate is slow.</summary>
    private const int MostForThreePositivity = 40;

    private static readonly Conditions ThreePositive = Conditions.Parse("3POS");

    /// <summary>The conditions that are tried, the strongest first.</summary>
    public static Conditions[] Strongest { get; } = [Conditions.Parse("DQGT2p"), Conditions.Parse("DQGT1")];

    /// <summary>The solve to aim for in so many seconds.</summary>
    public SolveSpec Within(double seconds)
    {
        SolveSpec loose = spec.Lower with { Tolerance = spec.Tolerance ?? LoosestTolerance };
        bool IsWithinReach(Conditions set) => IsAffordable(loose with { Conditions = set }, Patience * seconds);
        return Under(spec.Conditions ?? Array.Find(Strongest, IsWithinReach) ?? Conditions.DQG, seconds);
    }

    /// <summary>The same for given conditions.</summary>
    public SolveSpec Under(Conditions conditions, double seconds)
    {
        SolveSpec loose = spec.Lower with { Conditions = conditions, Tolerance = spec.Tolerance ?? LoosestTolerance };
        if (spec.Tolerance is not null)
            return loose;
        IEnumerable<SolveSpec> tighter = TighterTolerances.Select(tolerance => loose with { Tolerance = tolerance });
        return tighter.FirstOrDefault(aim => IsAffordable(aim, TighterShare * seconds)) ?? loose;
    }

    /// <summary>3POS, if the conditions are left open and the time allows it.</summary>
    /// <param name="seconds">The time.</param>
    /// <param name="width">The width that it is to narrow; infinite if unknown.</param>
    public SolveSpec? Beyond(double seconds, double width)
    {
        if (spec.Conditions is not null || active.Orbitals > MostForThreePositivity)
            return null;
        double ToleranceFor(double share) =>
            spec.Tolerance ?? Math.Clamp(share * width, TightestThreePositive, LoosestTolerance);
        SolveSpec threePositive = spec.Lower with { Conditions = ThreePositive };
        IEnumerable<double> tolerances = WidthShares.Select(ToleranceFor).Distinct();
        IEnumerable<SolveSpec> aims = tolerances.Select(tolerance => threePositive with { Tolerance = tolerance });

        bool IsWorthwhile(SolveSpec aim) =>
            width > 3 * aim.Tolerance && IsAffordable(aim, spec.Shares.ThreePositiveShare * seconds);
        return aims.FirstOrDefault(IsWorthwhile);
    }

    private bool IsAffordable(SolveSpec candidate, double seconds) =>
        PreparedProblem.Try(active, candidate) is { Fits: true } problem
        && problem.Size.TypicalTime.TotalSeconds <= seconds;
}
