using V2RDM.Numerics;

namespace V2RDM.Tests.Spin;

public class AlgebraTests
{
    [Theory]
    [InlineData("3/2", 3)]
    [InlineData("-0.5", -1)]
    [InlineData(" 2 ", 4)]
    [InlineData("0.25", null)]
    [InlineData("1/3", null)]
    [InlineData("0,5", null)]
    [InlineData("NaN", null)]
    public void ParsesHalfIntegers(string text, int? twice) =>
        Assert.Equal(twice, HalfInteger.TryParse(text, out HalfInteger value) ? value.Twice : null);

    [Theory]
    [InlineData(1, 1, 1, -1, 0, 1.0 / 2)]
    [InlineData(1, -1, 1, 1, 0, -1.0 / 2)]
    [InlineData(2, 0, 2, 0, 0, -1.0 / 3)]
    [InlineData(2, 2, 1, -1, 1, 2.0 / 3)]
    [InlineData(4, 0, 4, 0, 4, -2.0 / 7)]
    [InlineData(3, 1, 3, -1, 2, -1.0 / 20)]
    public void ClebschGordanMatchesTheTables(int j1, int m1, int j2, int m2, int j, double signedSquare)
    {
        double expected = Math.Sign(signedSquare) * Math.Sqrt(Math.Abs(signedSquare));
        Near(expected, ClebschGordan.Coefficient(j1, m1, j2, m2, j), 1e-15);
    }

    [Theory]
    [InlineData(7, 5)]
    [InlineData(60, 41)]
    public void ClebschGordanIsOrthogonal(int j1, int j2)
    {
        int m = (j1 + j2) % 2;
        int[] projections = [.. Enumerable.Range(0, j1 + 1).Select(k => 2 * k - j1)];
        double Coefficient(int m1, int j) => ClebschGordan.Coefficient(j1, m1, j2, m - m1, j);
        double Overlap(int j, int other) => projections.Sum(m1 => Coefficient(m1, j) * Coefficient(m1, other));
        for (int j = j1 - j2; j < j1 + j2; j += 2)
        {
            Near(1, Overlap(j, j), 1e-14);
            Near(0, Overlap(j, j + 2), 1e-14);
        }
    }

    [Fact]
    public void WicksTheoremAgreesWithFockSpace()
    {
        static FermionOperator Ladder(int ladder) => FermionOperator.Ladder(Math.Max(ladder, ~ladder), ladder >= 0);
        static FermionOperator Product(int[] part) =>
            part.Aggregate(FermionOperator.Identity, (product, ladder) => product * Ladder(ladder));
        var random = new Random(2);
        Complex[] state = [.. Enumerable.Range(0, 16).Select(_ => (Complex)random.NextDouble())];
        for (int trial = 0; trial < 500; trial++)
        {
            int[] ladders = [.. Enumerable.Range(0, random.Next(2, 8)).Select(_ => random.Next(-4, 4))];
            int half = ladders.Length / 2;
            FermionOperator ordered = Product(ladders[..half]) * Product(ladders[half..]);
            Complex sum = 0;
            foreach ((Monomial term, double weight) in ordered.Terms)
            {
                IEnumerable<int> annihilators = Combinations.Bits(term.Annihilators).Reverse().Select(mode => ~mode);
                sum += weight * Fock.Expect(state, [.. Combinations.Bits(term.Creators), .. annihilators]);
            }

            Near(Fock.Expect(state, ladders), sum);
        }
    }

    [Theory]
    [InlineData(1, "+--", "011", 2)]
    [InlineData(1, "+-", "00", 4)]
    [InlineData(1, "++++", "0123", 16)]
    [InlineData(3, "++", "00", 6)]
    [InlineData(3, "+--", "001", 64)]
    [InlineData(5, "+++", "000", 20)]
    [InlineData(7, "++++", "0000", 70)]
    public void MultipletsAreCompleteIrreducibleAndNormalised(int twiceJ, string pattern, string shells, int dimension)
    {
        var raising = new FermionOperator();
        foreach (Hop hop in new AngularMomentum([twiceJ, twiceJ, twiceJ, twiceJ]).Raising)
        {
            raising.AddProduct(
                hop.Weight,
                FermionOperator.Ladder(hop.To, true),
                FermionOperator.Ladder(hop.From, false)
            );
        }

        TensorOperator[] multiplets = TensorOperator.Multiplets([
            .. pattern.Zip(shells, (kind, shell) =>
                TensorOperator.Ladder(twiceJ, (shell - '0') * (twiceJ + 1), kind == '+')
            ),
        ]);
        Assert.Equal(dimension, multiplets.Sum(tensor => tensor.TwiceRank + 1));
        foreach (TensorOperator tensor in multiplets)
        {
            for (int m = -tensor.TwiceRank; m <= tensor.TwiceRank; m += 2)
            {
                FermionOperator rest = (raising * tensor[m]).AddProduct(-1, tensor[m], raising);
                if (m < tensor.TwiceRank)
                    rest.Add(-ClebschGordan.Raising(tensor.TwiceRank, m), tensor[m + 2]);
                Near(0, rest.Overlap(rest), 1e-20);
                foreach (TensorOperator other in multiplets.Where(other => other.TwiceRank == tensor.TwiceRank))
                    Near(other == tensor ? 1 : 0, tensor[m].Overlap(other[m]));
            }
        }
    }
}
