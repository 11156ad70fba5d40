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
        var counts = WindowChoice.Characters(labels.Parities).ToDictionary(character => character, CountUnder);
        double Shortfall(int character) => counts[character].Shortfall(ParityUnder(character));
        IEnumerable<int> free = counts.Keys.Except(Windows.Select(window => window.Character));
        int[] refuted = [.. free.Where(character => Shortfall(character) > Refuted)];
        if (refuted.Length == 0)
        {
            var sectorWeights = Windows.Zip(weights).ToDictionary();
            bool isLoose = Windows.Length > 0 && new Looseness(survey.Value, sectorWeights, counts).Shows;
            return new(Windows, Better: null, isLoose);
        }

        int worst = refuted.MaxBy(Shortfall);
        CountWindow further = Choice.WindowFor(worst, counts[worst].Mean);
        return new(Windows, [.. Windows.Append(further).OrderBy(window => window.Character)], IsLoose: true);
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
