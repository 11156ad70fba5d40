using V2RDM.Hamiltonians;
using V2RDM.Representability;

namespace V2RDM.Calculations;

/// <summary>How one problem imposes its irrep, and what its solution then says about that.</summary>
internal sealed class IrrepModel
{
    /// <summary>
    /// A count that falls short of its parity by more than this belongs to another state. Even mixtures have 0.5.
    /// </summary>
    private const double Refuted = 0.3;

    /// <summary>A tight model has less weight than this in the wrong sectors.</summary>
    private const double MostMisplaced = 0.04;

    /// <summary>
    /// More is harmless while its product with the rival's depth stays below this, which is some mEh.
    /// </summary>
    private const double MostPull = 0.015;

    private readonly Sector sector;
    private readonly IrrepLabels labels;
    private readonly Lazy<IrrepSurvey> survey;

    /// <param name="hamiltonian">With labels that it does not break.</param>
    /// <param name="spec">Its solve.</param>
    /// <param name="variables">Those of the whole state.</param>
    public IrrepModel(Hamiltonian hamiltonian, SolveSpec spec, double variables)
    {
        sector = spec.Sector;
        labels = hamiltonian.Origin.Irreps!;
        survey = new(() => IrrepSurvey.Of(hamiltonian, sector));
        CountWindow[]? earlier = spec.EarlierWindows;
        bool goesOn = spec.Windows is null && earlier is not null && ArePossible(earlier) && Choice.Accepts(earlier);
        Windows = spec.Windows ?? (goesOn ? earlier! : Choice.Choose(variables, spec.Conditions));
        if (!ArePossible(Windows))
            throw new InputException($"The sectors of the irrep do not fit this problem; start without a checkpoint.");
    }

    public CountWindow[] Windows { get; }

    /// <summary>What tells this model from others. Saved checkpoints hold it, so it must not change.</summary>
    public string Structure => string.Concat(Windows.Select(window => $" {window}"));

    private int Parity => labels.ParityOf(sector.Irrep!.Value);

    private WindowChoice Choice => new(survey.Value, labels.Parities, sector);

    /// <summary>The windows that such a text names.</summary>
    public static CountWindow[] WindowsIn(string structure) =>
        [.. structure.Split(' ').Select(CountWindow.Parse).OfType<CountWindow>()];

    public CountSplit[] Splits() =>
        Array.ConvertAll(Windows, window => new CountSplit(window, labels.Parities, sector));

    /// <param name="readout">The solution.</param>
    /// <param name="weights">For each window, the weights of its sectors.</param>
    public IrrepVerdict Judge(RdmReadout readout, double[][] weights)
    {
        CountMoments CountUnder(int character) =>
            readout.CountOn(Array.ConvertAll(labels.Parities, parity => CountWindow.IsOdd(parity, character)));
        double Shortfall(int character) => CountUnder(character).Shortfall(ParityUnder(character));
        int[] imposed = Array.ConvertAll(Windows, window => window.Character);
        int[] refuted =
        [
            .. WindowChoice.Characters(labels.Parities).Except(imposed).Where(own => Shortfall(own) > Refuted),
        ];
        if (refuted.Length == 0)
            return new(Windows, Better: null, IsLoose(weights));
        int worst = refuted.MaxBy(Shortfall);
        CountWindow further = Choice.WindowFor(worst, CountUnder(worst).Mean);
        return new(Windows, [.. Windows.Append(further).OrderBy(window => window.Character)], IsLoose: true);
    }

    /// <summary>
    /// A lower state gets in by a count that is broader than the wanted state's own. That shows as weight in sectors
    /// where the survey has none, and shows best under the character whose count should be the sharpest.
    /// </summary>
    private bool IsLoose(double[][] weights)
    {
        StateSketch wanted = survey.Value.Wanted;
        double Misplaced(CountWindow window)
        {
            double[] excess = [.. weights[Array.IndexOf(Windows, window)]];
            foreach ((int count, double weight) in wanted.Weights[window.Character].Index())
                excess[Math.Clamp(window.PlaceOf(count), 0, excess.Length - 1)] -= weight;
            return excess.Sum(Math.Abs) / 2;
        }

        bool MixesIn(StateSketch rival)
        {
            IEnumerable<CountWindow> parting = Windows.Where(own =>
                CountWindow.IsOdd(rival.Parity ^ Parity, own.Character)
            );
            CountWindow? sharpest = parting.MinBy(window => wanted.Moments(window.Character).Variance);
            double misplaced = sharpest is null ? 0 : Misplaced(sharpest);
            return misplaced > MostMisplaced && -rival.Energy * misplaced > MostPull;
        }

        return Windows.Length > 0 && Array.Exists(survey.Value.Rivals, MixesIn);
    }

    private int ParityUnder(int character) => CountWindow.IsOdd(Parity, character) ? 1 : 0;

    private bool ArePossible(CountWindow[] windows)
    {
        bool IsPossible(CountWindow window)
        {
            int[] counts = CountSplit.PossibleCounts(
                window.Character,
                labels.Parities,
                sector,
                ParityUnder(window.Character)
            );
            bool isInOrder = window.Lowest <= window.Main && window.Main <= window.Highest;
            bool isWideEnough = window.Lowest < window.Highest || counts.Length == 1;
            return isInOrder
                && isWideEnough
                && Array.TrueForAll([window.Lowest, window.Main, window.Highest], counts.Contains);
        }

        return Array.TrueForAll(windows, IsPossible);
    }
}
