using MathNet.Numerics.LinearAlgebra;
using V2RDM.Numerics;

namespace V2RDM.Tests.Numerics;

public class ProjectionTests
{
    private static readonly Dictionary<string, Func<int, int, double>> Spectra = new()
    {
        ["spread"] = (i, n) => Math.Sin(i * 1.7) + 0.4,
        ["mostly negative"] = (i, n) => Math.Sin(i * 1.7) - 0.6,
        ["repeated"] = (i, n) => i % 3 == 0 ? -1 : i % 5,
        ["clustered"] = (i, n) => (i % 3 == 0 ? -1 : 2) + 1e-13 * i,
        ["close"] = (i, n) => (i % 3 == 0 ? -1 : 2) + 1e-10 * i * i,
        ["graded"] = (i, n) => Math.Pow(10, -16.0 * i / n) * (i % 2 == 0 ? 1 : -1),
        ["low rank"] = (i, n) =>
            i switch
            {
                0 => -3,
                1 => 2,
                _ => 0,
            },
        ["zero"] = (i, n) => 0,
        ["definite"] = (i, n) => 1 + i,
        ["tiny"] = (i, n) => 1e-200 * Math.Cos(i),
        ["huge"] = (i, n) => 1e170 * Math.Cos(i),
    };

    public static IEnumerable<object[]> Cases =>
        from name in Spectra.Keys
        from power in Enumerable.Range(1, 3)
        select new object[] { name, 1 << power };

    [Theory]
    [MemberData(nameof(Cases))]
    public void ProjectsAKnownSpectrumAtEveryVectorWidth(string spectrum, int width)
    {
        using var solver = Eigensolver.Create(70, width);
        foreach (int n in (int[])[1, 2, 3, 8, 9, 17, 33, 70])
        {
            double[] values = [.. Enumerable.Range(0, n).Select(i => Spectra[spectrum](i, n))];
            AssertProjects(solver, values, null);
            Assert.InRange(
                values.Min() - solver.LowestEigenvalue(Compose(values), n),
                0,
                1e-10 * Vectors.MaxAbs(values) + 1e-299
            );
        }
    }

    [Theory]
    [InlineData(300, "close")]
    [InlineData(Eigensolver.TwoStageSize + 13, "spread")]
    [InlineData(Eigensolver.TwoStageSize + 57, "repeated")]
    public void ATeamGivesTheSameBitsOnALargeBlock(int n, string spectrum)
    {
        using var solver = Eigensolver.Create(n);
        using var team = new WorkerTeam(3);
        double[] values = [.. Enumerable.Range(0, n).Select(i => Spectra[spectrum](i, n))];
        Assert.Equal(AssertProjects(solver, values, null), AssertProjects(solver, values, team));
    }

    [Theory]
    [InlineData("random")]
    [InlineData("diagonal")]
    [InlineData("glued")]
    public void AgreesWithMathNet(string kind)
    {
        const int Size = 84;
        var random = new Random(4);
        double Entry(int i, int j) =>
            kind switch
            {
                "random" => random.NextDouble() - 0.5,
                "diagonal" => i == j ? i % 3 - 1.5 : 0,
                _ => Glued(i, j),
            };
        Matrix<double> lower = Matrix<double>.Build.Dense(Size, Size, Entry);
        Matrix<double> matrix = lower + lower.Transpose();
        var spectrum = matrix.Evd(Symmetricity.Symmetric);
        using var solver = Eigensolver.Create(Size);
        var positive = new double[Packed.Length(Size)];
        solver.Project(Pack(matrix), Size, positive);
        Matrix<double> expected =
            spectrum.EigenVectors * spectrum.D.PointwiseMaximum(0) * spectrum.EigenVectors.Transpose();
        Assert.Equal(Pack(expected), positive, (a, b) => Math.Abs(a - b) < 1e-10);

        (double[] values, Matrix vectors) = solver.Decompose(Pack(matrix), Size);
        Matrix<double> rows = Matrix<double>.Build.DenseOfRowMajor(Size, Size, vectors.Data);
        Assert.Equal(spectrum.EigenValues.Select(value => value.Real), values, (a, b) => Math.Abs(a - b) < 1e-12);
        Matrix<double> error = rows * matrix * rows.Transpose() - Matrix<double>.Build.DenseOfDiagonalArray(values);
        Assert.InRange(error.FrobeniusNorm(), 0, 1e-11);
    }

    [Fact]
    public void RefusesANumberThatIsNotFinite()
    {
        using var solver = Eigensolver.Create(2);
        Assert.Throws<ArithmeticException>(() => solver.Project([1, double.NaN, 1], 2, new double[3]));
    }

    private static double[] AssertProjects(Eigensolver solver, double[] values, WorkerTeam? team)
    {
        var actual = new double[Packed.Length(values.Length)];
        solver.Project(Compose(values), values.Length, actual, team);
        double error = Compose(Array.ConvertAll(values, value => Math.Max(value, 0)))
            .Zip(actual, (a, b) => Math.Abs(a - b))
            .Max();
        Assert.InRange(error, 0, 1e-11 * Vectors.MaxAbs(values));
        return actual;
    }

    /// <summary>The matrix with these eigenvalues in a fixed dense basis: a product of six reflections.</summary>
    private static double[] Compose(double[] values)
    {
        var random = new Random(values.Length);
        Matrix<double> matrix = Matrix<double>.Build.DenseOfDiagonalArray(values);
        for (int k = 0; k < 6; k++)
        {
            var u = MathNet
                .Numerics.LinearAlgebra.Vector<double>.Build.Dense(values.Length, _ => random.NextDouble() - 0.5)
                .Normalize(2);
            matrix -= (2 * (matrix * u)).OuterProduct(u);
            matrix -= u.OuterProduct(2 * (u * matrix));
        }

        return Pack(matrix);
    }

    private static double[] Pack(Matrix<double> matrix)
    {
        var packed = new List<double>();
        for (int i = 0; i < matrix.RowCount; i++)
        {
            for (int j = i; j < matrix.RowCount; j++)
                packed.Add(matrix[i, j] * (i == j ? 1 : Math.Sqrt(2)));
        }

        return [.. packed];
    }

    /// <summary>
    /// Half of four Wilkinson matrices barely joined: eigenvalues in groups that agree to the last digits.
    /// </summary>
    private static double Glued(int i, int j)
    {
        if (i == j)
            return Math.Abs(i % 21 - 10) / 2.0 - 3.5;
        if (i != j + 1)
            return 0;
        return i % 21 == 0 ? 1e-11 : 1;
    }
}
