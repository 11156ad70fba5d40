using V2RDM.Numerics;

namespace V2RDM.Tests.Calculations;

public class OrbitalOptimisationTests
{
    private static readonly SolveOptions Nitrogen = Serial with { ActiveSpace = new(4, 6), OptimizeOrbitals = true };

    [Fact]
    public void MatchesV2rdmCasscf()
    {
        Hamiltonian all = Data("n2_ccpvdz_all");
        SolveResult result = Solved(all, Nitrogen);
        Near(-109.0946536, result.Energy, 2e-6);

        // The saved rotation reproduces the final active space.
        Hamiltonian rotated = all.Rotate(Matrix.Over([.. result.OrbitalRotation!], 28, 28)).InActiveSpace(new(4, 6));
        Near(result.Energy, result.Rdms.Energy(rotated), 1e-8);
    }

    /// <summary>The value is that of Psi4 1.3.2's CASSCF.</summary>
    [Fact]
    public void TheExactVariantIsOrdinaryCasscf() =>
        Near(-109.090227072, Exact(Data("n2_ccpvdz_all"), Nitrogen).Energy, 1e-8);

    [Fact]
    public void TheGradientMatchesFiniteDifferencesForAnOpenShell()
    {
        var surface = new OrbitalSurface(RandomHamiltonian(6, 5, seed: 1), new(1, 3), WorkerTeam.Serial);
        double[] gradient = surface
            .Derivatives(Exact(surface.MoveTo(Matrix.Identity(6))).Rdms)
            .Gradient(surface.Rotations);
        Assert.Equal(3 + 2 + 6, gradient.Length);
        foreach (((int p, int q), double slope) in surface.Rotations.Pairs.Zip(gradient))
        {
            double Energy(double angle)
            {
                var rotation = Matrix.Identity(6);
                rotation[p, p] = Math.Cos(angle);
                rotation[q, q] = Math.Cos(angle);
                rotation[p, q] = Math.Sin(angle);
                rotation[q, p] = -Math.Sin(angle);
                return Exact(surface.MoveTo(rotation)).Energy;
            }

            Near((Energy(1e-4) - Energy(-1e-4)) / 2e-4, slope, 1e-5);
        }
    }

    [Fact]
    public void TwoActiveElectronsOfATripletReachTheExactMinimum()
    {
        var options = Serial with { ActiveSpace = new(3, 3), OptimizeOrbitals = true, Spin = 1 };
        Near(Exact(Data("ch2_sto3g"), options).Energy, Solved(Data("ch2_sto3g"), options).Energy, 2e-6);
    }

    [Fact]
    public void ADeclaredSymmetryIsKeptWithAWarningIfBreakingItPays()
    {
        Hamiltonian declared = Data("h2o_631g_stretched");
        Hamiltonian undeclared = declared.WithIrreps([.. Enumerable.Repeat(1, declared.Orbitals)]);
        SolveOptions options = Serial with { ActiveSpace = new(3, 4), OptimizeOrbitals = true };
        FciResult kept = Exact(declared, options);
        FciResult broken = Exact(undeclared, options);
        Assert.Contains("ORBSYM", Assert.Single(kept.Warnings));
        Assert.Empty(broken.Warnings);
        Assert.True(broken.Energy < kept.Energy - 1e-4);
    }

    [Theory]
    [InlineData(4, 2)]
    [InlineData(2, 4)]
    [InlineData(4, 4)]
    public void TheWholeHessianIsPositiveAtTheEnd(int frozen, int active)
    {
        Hamiltonian h = Data("hard/water_saddle");
        var space = new ActiveSpace(frozen, active);
        FciResult result = Exact(h, Serial with { ActiveSpace = space, OptimizeOrbitals = true });
        var orbitals = Matrix.Over([.. result.OrbitalRotation!], h.Orbitals, h.Orbitals);
        var surface = new OrbitalSurface(h, space, WorkerTeam.Serial);
        Rotations rotations = surface.Rotations;
        double[] GradientAt(int pair, double angle)
        {
            var angles = new double[rotations.Count];
            angles[pair] = angle;
            return surface
                .Derivatives(Exact(surface.MoveTo(rotations.Apply(angles, orbitals))).Rdms)
                .Gradient(rotations);
        }

        var hessian = new Matrix(rotations.Count, rotations.Count);
        for (int pair = 0; pair < rotations.Count; pair++)
            Vectors.Subtract(GradientAt(pair, 1e-4), GradientAt(pair, -1e-4), hessian.Row(pair));
        Assert.True(Eigensolver.Decompose(hessian).Values[0] > 0);
    }

    [Theory]
    [InlineData(0.3, 0.3, 2)]
    [InlineData(0.02, -0.02, 2)]
    [InlineData(-0.1, -0.1, 2)]
    [InlineData(0.9, -0.3, 40)]
    public void AModelOfTheHessianSavesProductsAndHidesNoWayDown(double modelled, double lowest, int mostProducts)
    {
        const int Size = 50;
        double[] Times(double first, double[] vector) =>
            [.. vector.Select((value, i) => value * (i == 0 ? first : 0.8 + 0.4 * i / Size))];
        int products = 0;
        double[] Multiply(double[] vector)
        {
            products++;
            return Times(lowest, vector);
        }

        double[] stiffness = [.. Enumerable.Repeat(1.0, Size)];
        double[]? found = LowestCurvature.FindNegative(stiffness, Multiply, vector => Times(modelled, vector));
        Assert.Equal(lowest < 0, found is not null && Vectors.Dot(found, Times(lowest, found)) < 0);
        Assert.InRange(products, 1, mostProducts);
    }

    [Fact]
    public void UnderT2PrimeASaddleIsLeftAsWithFci()
    {
        Hamiltonian h = Data("hard/water_saddle");
        SolveOptions options = Under("DQGT2p") with { ActiveSpace = new(4, 2), OptimizeOrbitals = true };
        Near(Exact(h, options).Energy, Solved(h, options).Energy, 1e-5);
    }

    [Fact]
    public void ProgressIsOfOrbitalStepsAndTheirTimeIsTheirOwn()
    {
        var reports = new List<Iterate>();
        SolveResult result = Calculation.Solve(Data("n2_ccpvdz_all"), Nitrogen, new Observer(reports.Add));
        Assert.Equal(Enumerable.Range(0, reports.Count), reports.Select(report => report.OrbitalStep ?? -1));
        Assert.True(reports[^1].Residual < 0.01 * reports[0].Residual);
        Assert.True(result.TimeIn(Phase.Orbitals) > TimeSpan.Zero);
        Assert.InRange(result.Energy - result.LowerBound, 0, 1e-6);
    }
}
