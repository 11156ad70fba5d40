using V2RDM.Hamiltonians;
using V2RDM.Representability;

namespace V2RDM.Calculations;

/// <summary>
/// Chooses the characters by whose counts a state is split. A rival is shut out by any character that tells its irrep
/// from the wanted one, but firmly only if its count is sharp: a broad one can pass for either parity.
/// </summary>
/// <param name="survey">The states.</param>
/// <param name="parities">The irrep of each orbital.</param>
/// <param name="sector">The quantum numbers.</param>
internal sealed class WindowChoice(IrrepSurvey survey, int[] parities, Sector sector)
{
    /// <summary>A rival that is no further above than this may be a partner in a degenerate level.</summary>
    private const double Tie = 0.005;

    /// <summary>The conditions may take this much more off a rival than off the wanted state.</summary>
    private const double Uncertainty = 0.02;

    /// <summary>No count is taken to be sharper than this, since a short CI leaves some of its variance out.</summary>
    private const double LeastVariance = 0.005;

    /// <summary>A count with less weight than this in the wanted state goes into a pool.</summary>
    private const double LeastWeight = 0.05;

    /// <summary>Each character adds about half to the cost of T2′. Up to so many are taken if they pay.</summary>
    private const int UsualCharacters = 3;

    /// <summary>One pays if it leaves no more than this share of the leak.</summary>
    private const double Paying = 0.8;

    /// <summary>Sectors with up to so many variables in all cost next to nothing, and are taken anyway.</summary>
    private const double FreeVariables = 3000;

    private readonly StateSketch wanted = survey.Wanted;

    private bool IsLowestAnyway => survey.Rivals is [] or [{ Energy: > Tie }, ..];

    /// <summary>None if the wanted state is the lowest anyway.</summary>
    /// <param name="variables">Those of the whole state, which each sector adds again.</param>
    /// <param name="conditions">
    /// Under DQG alone a character costs more than the whole state, and its leak is small beside their error.
    /// </param>
    public CountWindow[] Choose(double variables, Conditions conditions)
    {
        if (IsLowestAnyway)
            return [];
        List<int> chosen = [];
        List<int> left =
        [
            .. Characters(parities).Where(own => Array.Exists(survey.Rivals, rival => Parts(own, rival))),
        ];
        while (left.Count > 0)
        {
            int best = left.MinBy(character => Leak([.. chosen, character]));
            bool hasRoom = conditions.IsBeyondDqg && chosen.Count < UsualCharacters;
            bool pays = hasRoom && Leak([.. chosen, best]) < Paying * Leak(chosen);
            bool isFree = chosen.Append(best).Sum(own => WindowFor(own).Sectors - 1) * variables <= FreeVariables;
            if (ShutsOutAll(chosen) && !pays && !isFree)
                break;
            chosen.Add(best);
            left.Remove(best);
        }

        return [.. chosen.Order().Select(character => WindowFor(character))];
    }

    /// <summary>Whether the windows of a neighbouring problem still serve, so that the energy need not jump.</summary>
    public bool Accepts(CountWindow[] earlier)
    {
        bool HoldsState(CountWindow window)
        {
            CountWindow fresh = WindowFor(window.Character);
            return window.Lowest <= fresh.Lowest && window.Highest >= fresh.Highest;
        }

        return earlier.Length == 0
            ? IsLowestAnyway
            : ShutsOutAll([.. earlier.Select(window => window.Character)]) && Array.TrueForAll(earlier, HoldsState);
    }

    /// <summary>
    /// About how far the rivals can pull the energy down through some characters, in the survey's unit. A rival mixes
    /// in as far as the variance of its count, and each character narrows that like a further measurement.
    /// </summary>
    private double Leak(List<int> characters)
    {
        double Of(StateSketch rival)
        {
            IEnumerable<int> parting = characters.Where(character => Parts(character, rival));
            double sharpness = parting.Sum(character => 1 / (rival.Moments(character).Variance + LeastVariance));
            return Math.Max(Uncertainty - rival.Energy, Tie) / (1 + sharpness);
        }

        return survey.Rivals.Sum(Of);
    }

    /// <summary>
    /// A sector for each count that has weight, and a pool on each side. A rival's count must not lie within a pool,
    /// where a little weight far out would hide it.
    /// </summary>
    /// <param name="character">The character.</param>
    /// <param name="intruder">The mean count of a state that a solve has found in place of the wanted one.</param>
    public CountWindow WindowFor(int character, double? intruder = null)
    {
        double[] weights = wanted.Weights[character];
        int main = Array.IndexOf(weights, weights.Max());
        int[] possible = CountSplit.PossibleCounts(character, parities, sector, main % 2);
        IEnumerable<StateSketch> shutOut = survey.Rivals.Where(rival => Parts(character, rival));
        double[] inside =
        [
            main,
            intruder ?? main,
            .. possible.Where(count => weights[count] >= LeastWeight),
            .. shutOut.Select(rival => rival.Moments(character).Mean),
        ];
        int lowest = possible.LastOrDefault(count => count < inside.Min() - 0.5, possible[0]);
        int highest = possible.FirstOrDefault(count => count > inside.Max() + 0.5, possible[^1]);
        return new(character, lowest, main, highest);
    }

    /// <summary>One for each way to divide these orbitals into odd and even ones.</summary>
    public static IEnumerable<int> Characters(int[] parities)
    {
        string Division(int character) =>
            string.Concat(parities.Select(parity => CountWindow.IsOdd(parity ^ parities[0], character)));
        return Enumerable.Range(0, IrrepLabels.Most).DistinctBy(Division).Skip(1);
    }

    private bool ShutsOutAll(List<int> characters) =>
        Array.TrueForAll(survey.Rivals, rival => characters.Exists(character => Parts(character, rival)));

    private bool Parts(int character, StateSketch rival) => CountWindow.IsOdd(rival.Parity ^ wanted.Parity, character);
}
