using V2RDM.Representability;

namespace V2RDM.Calculations;

/// <summary>
/// The sign that a lower state has mixed into the solution for an irrep. It gets in by a count that is broader than the
/// wanted state's own, which shows best under the character whose count should be the sharpest.
/// </summary>
/// <param name="survey">What the counts should be.</param>
/// <param name="sectorWeights">For each window of the model, the weights of its sectors in the solution.</param>
/// <param name="counts">For every character, the count in the solution.</param>
internal sealed class Looseness(
    IrrepSurvey survey,
    IReadOnlyDictionary<CountWindow, double[]> sectorWeights,
    IReadOnlyDictionary<int, CountMoments> counts
)
{
    /// <summary>A tight model has less weight than this in the wrong sectors.</summary>
    private const double MostMisplaced = 0.02;

    /// <summary>More is harmless while its product with the rival's depth stays below this, some mEh.</summary>
    private const double MostPull = 0.015;

    /// <summary>Sectors are two electrons apart, so weight that moves to the next adds this much variance.</summary>
    private const double VarianceOfStep = 4;

    private readonly StateSketch wanted = survey.Wanted;

    public bool Shows => Array.Exists(survey.Rivals, MixesIn);

    private bool MixesIn(StateSketch rival)
    {
        IEnumerable<int> parting = counts.Keys.Where(own => CountWindow.IsOdd(rival.Parity ^ wanted.Parity, own));
        int[] bySharpness = [.. parting.OrderBy(character => wanted.Moments(character).Variance)];

        // Those that the model leaves free are looked at too, as long as they are sharper than all that it splits by.
        double misplaced = 0;
        foreach (int character in bySharpness)
        {
            CountWindow? window = sectorWeights.Keys.FirstOrDefault(own => own.Character == character);
            misplaced = Math.Max(misplaced, window is null ? MisplacedByVariance(character) : Misplaced(window));
            if (window is not null)
                break;
        }

        double depth = -rival.Energy;
        return misplaced > MostMisplaced && depth * misplaced > MostPull;
    }

    private double Misplaced(CountWindow window)
    {
        double[] excess = [.. sectorWeights[window]];
        foreach ((int count, double weight) in wanted.Weights[window.Character].Index())
            excess[Math.Clamp(window.PlaceOf(count), 0, excess.Length - 1)] -= weight;
        return excess.Sum(Math.Abs) / 2;
    }

    private double MisplacedByVariance(int character) =>
        (counts[character].Variance - wanted.Moments(character).Variance) / VarianceOfStep;
}
