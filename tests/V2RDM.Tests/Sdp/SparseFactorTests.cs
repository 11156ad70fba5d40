using V2RDM.Numerics;
using V2RDM.Sdp;

namespace V2RDM.Tests.Sdp;

public class SparseFactorTests
{
    /// <summary>Narrow bands stay sparse, with and without long runs. A wide one or many equalities fill in.</summary>
    [Theory]
    [InlineData(3, 7, false)]
    [InlineData(26, 7, true)]
    [InlineData(150, 7, true)]
    [InlineData(3, 90, true)]
    public void TheSolutionMeetsTheEquations(int band, int equalityCount, bool hasTail)
    {
        const int Variables = 203;
        var random = new Random(band);
        SparseRows a = Banded(2 * Variables, Variables, band, random);
        SparseRows equalities = Banded(equalityCount, Variables, 40, random);
        double[] wanted = RandomMatrix(1, Variables + equalities.Count, random).Data;

        var image = new double[a.Count];
        var right = new double[wanted.Length];
        a.Multiply(wanted, image);
        a.AddTransposed(1, image, right);
        equalities.AddTransposed(1, wanted.AsSpan(Variables), right);
        equalities.Multiply(wanted, right.AsSpan(Variables));

        var factor = new SparseFactor(a, equalities, stiffness: null, Variables);
        Assert.Equal(hasTail, new FactorPattern(a, equalities, stiffness: null, Variables).TailStart < wanted.Length);
        factor.Factorise(a, equalities, stiffness: null);
        factor.Solve(right);
        Vectors.AddScaled(-1, wanted, right);
        Assert.InRange(Vectors.MaxAbs(right), 0, 1e-9);
        Assert.InRange(factor.LeastPivotShare, 1e-6, 1);
    }

    private static SparseRows Banded(int rows, int columns, int band, Random random)
    {
        var builder = new SparseRowsBuilder();
        for (int row = 0; row < rows; row++)
        {
            int first = row * columns / rows;
            builder.Add(first, 3);
            for (int column = first + 1; column < Math.Min(columns, first + band); column++)
                builder.Add(column, random.NextDouble() - 0.5);
            builder.EndRow();
        }

        return builder.Build();
    }
}
