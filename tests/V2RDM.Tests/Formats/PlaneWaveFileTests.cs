using System.Text;

namespace V2RDM.Tests.Formats;

/// <summary>Real values over complex orbitals, in files whose header does not say so.</summary>
public class PlaneWaveFileTests
{
    private const int Sites = 5;

    [Fact]
    public void TheSampleIsTheRingOfSix() =>
        Near(Exact(HubbardModel.Create([6], 4)).Energy, Exact(Data("dialects/plane_waves")).Energy, 1e-9);

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void EveryElementIsTakenAsListed(bool onlyOneOrderOfElectrons, bool physicistOrder)
    {
        bool IsListed(int p, int q, int r, int s) => !onlyOneOrderOfElectrons || p * Sites + q >= r * Sites + s;

        Fcidump file = ReadText(Ring(IsListed, physicistOrder), new() { PhysicistOrder = physicistOrder });

        Assert.Empty(file.Warnings);
        Near(Exact(HubbardModel.Create([Sites], 5, electrons: 4)).Energy, Exact(file.Hamiltonian).Energy, 1e-9);
    }

    [Fact]
    public void OneElementOfEachFourIsQuestioned()
    {
        static bool IsFirst(int p, int q, int r, int s) =>
            new[] { (r, s, p, q), (q, p, s, r), (s, r, q, p) }.All(other => (p, q, r, s).CompareTo(other) <= 0);

        Assert.Contains("plane waves", ReadText(Ring(IsFirst, physicistOrder: false)).Warnings.Single());
    }

    [Fact]
    public void PairsPackedBothWaysAreOfRealOrbitals()
    {
        const string Records = ".7 1 1 1 1\n.2 2 1 2 1\n.6 1 1 2 2\n.6 2 2 1 1\n.7 2 2 2 2\n-1 1 1 0 0\n0 0 0 0 0";
        Assert.Contains("8-fold", ReadText("&FCI NORB=2,NELEC=2,MS2=0/\n" + Records).Description);
    }

    [Theory]
    [InlineData("h2o_sto3g", "4 3 2 1")]
    [InlineData("h2o_sto3g", "2 1 4 3")]
    [InlineData("h4_chain", "4 3 2 1,2 1 4 3,3 4 1 2")]
    public void RealIntegralsThatAreRepeatedBackwardsStayReal(string name, string orders)
    {
        string text = File.ReadAllText(DataPath(name));
        Fcidump file = ReadText(Repeated(text, orders));
        Assert.Empty(file.Warnings);
        Near(Exact(Data(name)).Energy, Exact(file.Hamiltonian).Energy);
    }

    /// <summary>No exchange integral tells here, since they are of both signs.</summary>
    [Fact]
    public void SoDoThoseOfAModel()
    {
        var random = new Random(2);
        var text = new StringBuilder("&FCI NORB=4,NELEC=4,MS2=0\n&END\n-1 2 1 0 0\n0 0 0 0 0\n");
        (int P, int Q)[] pairs = [.. AllPairs([1, 2, 3, 4]).Where(pair => pair.Left >= pair.Right)];
        foreach (
            ((int p, int q), (int r, int s)) in AllPairs(pairs).Where(both => both.Left.CompareTo(both.Right) >= 0)
        )
            text.AppendLine(FormattableString.Invariant($"{random.NextDouble() - 0.5} {p} {q} {r} {s}"));

        Hamiltonian twice = ReadText(Repeated(text.ToString(), "4 3 2 1")).Hamiltonian;
        Near(Exact(ReadText(text.ToString()).Hamiltonian).Energy, Exact(twice).Energy);
    }

    [Fact]
    public void PlaneWavesThatAreRepeatedBackwardsStayPlaneWaves()
    {
        static bool IsFirst(int p, int q, int r, int s) =>
            new[] { (r, s, p, q), (q, p, s, r), (s, r, q, p) }.All(other => (p, q, r, s).CompareTo(other) <= 0);

        Hamiltonian twice = ReadText(Repeated(Ring(IsFirst, physicistOrder: false), "4 3 2 1")).Hamiltonian;
        Near(Exact(HubbardModel.Create([Sites], 5, electrons: 4)).Energy, Exact(twice).Energy, 1e-9);
    }

    [Theory]
    [InlineData(-0.3, 0, "4-fold")]
    [InlineData(0.3, 0, "4-fold")]
    [InlineData(-0.3, 0.6, "4-fold")]
    [InlineData(0.3, 0.6, "8-fold")]
    public void PairHoppingIsAnExchangeOnlyWhereRealOrbitalsCouldHaveIt(double hopping, double repulsion, string form)
    {
        FormattableString records =
            $"{hopping} 1 2 1 2\n{hopping} 2 1 2 1\n{repulsion} 1 1 2 2\n.7 1 1 1 1\n.7 2 2 2 2";
        Fcidump file = ReadText(
            "&FCI NORB=2,NELEC=2,MS2=0/\n-1 1 1 0 0\n0 0 0 0 0\n" + FormattableString.Invariant(records)
        );
        Assert.Contains(form, file.Description);
        Assert.Contains(file.Warnings, warning => warning.Contains("pairing model"));
    }

    /// <summary>A file with each two-electron record again, in each of some orders of its indices.</summary>
    private static string Repeated(string text, string orders)
    {
        int[][] places = [.. orders.Split(',').Select(order => Array.ConvertAll(order.Split(' '), int.Parse))];
        IEnumerable<string> Forms(string line)
        {
            string[] words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            if (words.Length != 5 || !int.TryParse(words[4], out int last) || last == 0)
                return [line];
            return
            [
                line,
                .. places.Select(order => string.Join(' ', order.Select(place => words[place]).Prepend(words[0]))),
            ];
        }

        return string.Join('\n', text.Split('\n').SelectMany(Forms));
    }

    private static string Ring(Func<int, int, int, int, bool> isListed, bool physicistOrder)
    {
        var text = new StringBuilder("&FCI NORB=5,NELEC=4,MS2=0/\n0 0 0 0 0\n");
        void Add(double value, params int[] indices) =>
            text.AppendLine(FormattableString.Invariant($"{value} {string.Join(' ', indices)}"));

        for (int at = 0; at < Sites * Sites * Sites; at++)
        {
            (_, int p, int q, int r) = V2RDM.Numerics.Tensor.Indices(at, Sites);
            int s = (p - q + r + Sites) % Sites;
            if (isListed(p, q, r, s))
                Add(1, p + 1, (physicistOrder ? r : q) + 1, (physicistOrder ? q : r) + 1, s + 1);
        }

        for (int k = 0; k < Sites; k++)
            Add(-2 * double.CosPi(2.0 * k / Sites), k + 1, k + 1, 0, 0);
        return text.ToString();
    }
}
