using MathNet.Numerics.LinearAlgebra;
using V2RDM.Numerics;
using V2RDM.Sdp;

namespace V2RDM.Tests.Representability;

public class ModelTests
{
    /// <summary>
    /// A true state's RDMs lie in the span of the variables, meet every equality and block, and give its energy.
    /// </summary>
    [Theory]
    [InlineData(4, 0, 0, "DQGT1T2p", SpinConditions.Coupled, false)]
    [InlineData(3, 1, 1, "DQGT1T2p", SpinConditions.Coupled, false)]
    [InlineData(4, 2, 2, "DQGT2", SpinConditions.Coupled, false)]
    [InlineData(5, 3, 3, "DG", SpinConditions.Coupled, false)]
    [InlineData(4, 4, 4, "DQG", SpinConditions.Coupled, false)]
    [InlineData(3, 1, 1, "DQG", SpinConditions.Trace, false)]
    [InlineData(4, 2, 0, "DQGT1T2p", SpinConditions.Trace, false)]
    [InlineData(4, 0, 0, "DQG+D4", SpinConditions.Coupled, false)]
    [InlineData(5, 1, 1, "DQG+D3", SpinConditions.Coupled, false)]
    [InlineData(3, 1, 1, "DQGT1T2p", SpinConditions.Coupled, true)]
    public void ASpinEigenstateIsFeasible(
        int electrons,
        int twiceSpin,
        int twiceProjection,
        string conditions,
        SpinConditions spinConditions,
        bool complex
    )
    {
        Hamiltonian h = RandomHamiltonian(4, electrons, seed: 1, complex: complex);
        var options = Serial with
        {
            Spin = Halves(twiceSpin),
            Ms = Halves(twiceProjection),
            Conditions = Conditions.Parse(conditions),
            SpinConditions = spinConditions,
        };
        var problem = PreparedProblem.Of(h, options);
        var model = new RdmModel(problem.Plan, WorkerTeam.Serial);
        DensityMatrices rdms = Fock.Rdms(
            8,
            4,
            Fock.RandomSpinState(4, electrons, twiceSpin, twiceProjection, seed: 2, complex)
        );
        double[] x = Fit(model, rdms);
        Assert.Equal(problem.Size.Variables, x.Length);

        AssertFeasible(model, x);
        Near(rdms.Energy(h), model.Program(h, WorkerTeam.Serial).Value(x));
    }

    [Theory]
    [InlineData("dqg", "DQG")]
    [InlineData("DQGT1T2'", "DQGT1T2p")]
    [InlineData("dqgt1t2P+d4", "DQGT1T2p+D4")]
    public void ParsesConditions(string text, string name) => Assert.Equal(name, Conditions.Parse(text).ToString());

    [Fact]
    public void MostElementsOfT2AreNeverStored()
    {
        var problem = PreparedProblem.Of(Data("h10_chain"), Under("DQGT2"));
        SparseRows entries = new RdmModel(problem.Plan, WorkerTeam.Serial)
            .Program(problem.Adapted, WorkerTeam.Serial)
            .Blocks[0]
            .Entries;
        Assert.InRange(
            Enumerable.Range(0, entries.Count).Count(row => !entries.ColumnsOf(row).IsEmpty),
            1000,
            entries.Count / 2
        );
    }

    /// <summary>The variables that reproduce every element of the RDMs, by least squares.</summary>
    internal static double[] Fit(RdmModel model, DensityMatrices rdms)
    {
        var elements = new List<(int[] Ladders, Complex Value)>();
        for (int order = 1; order <= model.Variables.Order; order++)
        {
            foreach ((int[] a, int[] b) in AllPairs(Combinations.Tuples(model.Plan.Sites.Modes, order)))
                elements.Add((LadderStrings.NormalOrdered(a, b, new int[8]).ToArray(), rdms[order][a, b]));
        }

        int count = model.Variables.Count;
        Matrix<double> normal = Matrix<double>.Build.Dense(count, count);
        var right = MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(count);
        foreach ((int[] ladders, Complex value) in elements)
        {
            Coefficient[] row = model.Strings.Expand(ladders, new Coefficient[Expectation.MostCoefficients]).ToArray();
            foreach (Coefficient a in row)
            {
                right[a.Variable] += a.Value * value.Real;
                if (a.Imaginary != 0)
                    right[a.Variable + 1] += a.Imaginary * a.Value * value.Imaginary;
                foreach (Coefficient b in row)
                {
                    normal[a.Variable, b.Variable] += a.Value * b.Value;
                    if (a.Imaginary * b.Imaginary != 0)
                        normal[a.Variable + 1, b.Variable + 1] += a.Imaginary * b.Imaginary * a.Value * b.Value;
                }
            }
        }

        double[] x = normal.Cholesky().Solve(right).ToArray();
        Assert.All(elements, element => Near(element.Value, model.Strings.Evaluate(element.Ladders, x)));
        return x;
    }

    internal static void AssertFeasible(RdmModel model, double[] x)
    {
        // The solver's own are normalised, which would turn a row of mere rounding into a false demand.
        foreach (SparseRows equalities in (SparseRows[])[model.AllEqualities(), model.Constraints.Equalities.Rows])
        {
            var residuals = new double[equalities.Count];
            equalities.Multiply(x, residuals);
            Assert.InRange(Vectors.MaxAbs(residuals), 0, 1e-9);
        }

        Assert.InRange(Vectors.Norm(x), 0, model.Constraints.Radius);
        foreach (Block block in model.Constraints.Blocks)
        {
            var packed = new double[block.Entries.Count];
            block.Entries.Multiply(x, packed);
            double lowest = Eigensolver.Decompose(Packed.ToMatrix(packed, block.Size)).Values[0];
            Assert.True(lowest is > -1e-9 and < 100, $"{block.Name} has the eigenvalue {lowest}.");
        }
    }
}
