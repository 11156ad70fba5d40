using V2RDM.Numerics;
using V2RDM.Sdp;

namespace V2RDM.Tests.Representability;

public class SectorTests
{
    /// <summary>
    /// A random state of each irrep is split in Fock space. Its sectors and the transitions between them meet every
    /// equality and block, whatever the characters and wherever the pools begin.
    /// </summary>
    [Theory]
    [InlineData("01231", 4, 0, 0, "DQGT2p", SpinConditions.Coupled)]
    [InlineData("00110", 6, 0, 0, "DQG", SpinConditions.Coupled)]
    [InlineData("01111", 5, 1, 1, "DQG", SpinConditions.Coupled)]
    [InlineData("01246", 4, 2, 2, "DQG", SpinConditions.Coupled)]
    [InlineData("0112", 5, 3, 3, "D", SpinConditions.Coupled)]
    [InlineData("0112", 4, 2, 0, "DQG", SpinConditions.Trace)]
    public void AStateOfEachIrrepIsFeasible(
        string labels,
        int electrons,
        int twiceSpin,
        int twiceProjection,
        string conditions,
        SpinConditions spinConditions
    )
    {
        int[] parities = [.. labels.Select(digit => digit - '0')];
        Hamiltonian h = Labelled.Hamiltonian(parities, electrons, seed: 1);
        Complex[] mixed = Fock.RandomSpinState(parities.Length, electrons, twiceSpin, twiceProjection, seed: 2);
        SolveOptions options = Under(conditions) with
        {
            Spin = Halves(twiceSpin),
            Ms = Halves(twiceProjection),
            SpinConditions = spinConditions,
        };
        var random = new Random(3);
        foreach (int irrep in h.Origin.Irreps!.WithStates(options.SpecFor(h).Sector))
        {
            SolveSpec spec = (options with { Irrep = irrep }).SpecFor(h);
            CountWindow[] windows = [.. Enumerable.Range(1, 3).Select(own => AnyWindow(own, h, spec.Sector, random))];
            var model = new RdmModel(new PreparedProblem(h, spec with { Windows = windows }).Plan, WorkerTeam.Serial);
            Complex[] state = Labelled.InIrrep(mixed, parities, irrep - 1);

            double[] x = VariablesOf(state, model, parities);

            ModelTests.AssertFeasible(model, x);
            Near(Fock.Rdms(h.Modes, 2, state).Energy(h), model.Program(h, WorkerTeam.Serial).Value(x));
        }
    }

    [Theory]
    [InlineData(3.0, 0.0, 0, 1.0)]
    [InlineData(3.0, 0.0, 1, 0.0)]
    [InlineData(2.5, 0.25, 0, 0.5)]
    [InlineData(0.5, 0.25, 1, 0.5)]
    [InlineData(2.0, 1.0, 1, 0.0)]
    public void ASharpCountShowsItsParity(double mean, double variance, int parity, double shortfall) =>
        Near(shortfall, new CountMoments(mean, variance).Shortfall(parity));

    private static CountWindow AnyWindow(int character, Hamiltonian h, Sector sector, Random random)
    {
        int parity = CountWindow.IsOdd(sector.Irrep!.Value - 1, character) ? 1 : 0;
        int[] possible = CountSplit.PossibleCounts(character, h.Origin.Irreps!.Parities, sector, parity);
        int lowest = random.Next(Math.Max(1, possible.Length - 1));
        int highest = random.Next(Math.Min(lowest + 1, possible.Length - 1), possible.Length);
        return new(character, possible[lowest], possible[random.Next(lowest, highest + 1)], possible[highest]);
    }

    private static double[] VariablesOf(Complex[] state, RdmModel model, int[] parities)
    {
        double[] Fit(Complex[] part) => ModelTests.Fit(model, Fock.Rdms(2 * parities.Length, 2, part));
        var x = new double[model.Constraints.VariableCount];
        Fit(state).CopyTo(x, 0);
        foreach (SectorVariables sectors in model.Plan.Sectors)
        {
            CountWindow window = sectors.Split.Window;
            int CountOf(int determinant) => Labelled.Count(determinant, parities, window.Character);
            int SectorOf(int determinant) => Math.Clamp(window.PlaceOf(CountOf(determinant)), 0, sectors.Split.Last);
            int[] moving = [.. sectors.Moving];
            foreach (int sector in sectors.Explicit)
            {
                Complex[] part = Labelled.Part(state, determinant => SectorOf(determinant) == sector);
                void Add(SparseRows rows, SparseRowsBuilder to) => sectors.AddWithin(sector..(sector + 1), rows, 0, to);
                Set(x, Add, variable: -1, Fock.Expect(part).Real);
                foreach ((int variable, double value) in Fit(part).Index().ExceptBy(moving, own => own.Index))
                    Set(x, Add, variable, value);
            }

            foreach (int pool in sectors.Split.Pools)
            {
                Complex[] part = Labelled.Part(state, determinant => SectorOf(determinant) == pool);
                double[] products = Fit([.. part.Select((amplitude, d) => Math.Sqrt(CountOf(d)) * amplitude)]);
                products.AsSpan(0, model.Variables.OneBodyCount).CopyTo(x.AsSpan(sectors.ProductIn(pool, 0)));
            }

            // The transitions within a pool belong to the cut beside it.
            for (int cut = 0; cut < sectors.Split.Last; cut++)
            {
                double[] values = Fit(Labelled.Part(state, determinant => SectorOf(determinant) - cut is 0 or 1));
                foreach (int variable in moving)
                    Set(x, (rows, to) => sectors.AddAcross(cut, rows, 0, to), variable, values[variable]);
            }
        }

        return x;
    }

    /// <summary>Sets the copy of a variable, or with −1 of the constant, unless it is implied by the others.</summary>
    private static void Set(double[] x, Action<SparseRows, SparseRowsBuilder> addCopy, int variable, double value)
    {
        SparseRows unit = variable < 0 ? new([0, 0], [], [], [1]) : new([0, 1], [variable], [1], [0]);
        var copy = new SparseRowsBuilder();
        addCopy(unit, copy);
        copy.EndRow();
        if (copy.Build().ColumnsOf(0) is [int own] && own != variable)
            x[own] = value;
    }
}
