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
