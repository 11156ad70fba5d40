using V2RDM.Numerics;

namespace V2RDM.Tests.Numerics;

public class DenseAlgebraTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(7, 130, 33)]
    [InlineData(400, 5, 70)]
    [InlineData(12, 0, 3)]
    public void ProductMatchesTheTripleLoop(int rows, int depth, int columns)
    {
        Matrix a = Random(depth, rows).Transposed;
        Matrix b = Random(depth, columns);
        Matrix c = Random(rows, columns);
        Matrix before = c.Copy();
        Matrix viaTranspose = Product.Of(a.Copy(), b.Transposed.Copy().Transposed);
        Product.Add(a, b, c, -2);
        for (int at = 0; at < rows * columns; at++)
        {
            double sum = Enumerable.Range(0, depth).Sum(k => a[at / columns, k] * b[k, at % columns]);
            Near(before.Data[at] - 2 * sum, c.Data[at]);
            Near(sum, viaTranspose.Data[at]);
        }
    }

    [Theory]
    [InlineData(5)]
    [InlineData(520)]
    public void CholeskySolves(int n)
    {
        Matrix root = Random(n, n + 20);
        Matrix matrix = Product.Of(root, root.Transposed);
        Matrix solution = Random(n, 1);
        double[] right = Product.Of(matrix, solution).Data;
        using var team = new WorkerTeam(2);
        Assert.True(Cholesky.TryFactor(matrix, team));
        Cholesky.Solve(matrix, right);
        Assert.Equal(solution.Data, right, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void CholeskyTellsWhatIsNotPositive() => Assert.False(Cholesky.TryFactor(Matrix.Over([1, 2, 2, 1], 2, 2)));

    [Fact]
    public void PivotedCholeskyFindsTheRank()
    {
        Matrix root = Random(12, 5);
        Assert.Equal(5, Cholesky.IndependentRows(Product.Of(root, root.Transposed), 1e-10).Length);
    }

    [Fact]
    public void ATeamRunsEachItemOnceAndPassesOnAFailure()
    {
        using var team = new WorkerTeam(4);
        var counts = new int[37];
        for (int round = 0; round < 2000; round++)
            team.For(counts.Length, (item, _) => counts[item]++);
        Assert.All(counts, count => Assert.Equal(2000, count));
        Assert.Throws<TimeoutException>(() =>
            team.For(9, (item, _) => counts[item] = item == 5 ? throw new TimeoutException() : 0)
        );
    }

    private static Matrix Random(int rows, int columns)
    {
        var random = new Random(rows + 7 * columns);
        return Matrix.Over(
            [.. Enumerable.Range(0, rows * columns).Select(_ => random.NextDouble() - 0.5)],
            rows,
            columns
        );
    }
}
