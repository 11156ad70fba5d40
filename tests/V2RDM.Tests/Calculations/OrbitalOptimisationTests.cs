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
        var surface = new OrbitalSurface(
            RandomHamiltonian(6, 5, seed: 1),
            new(1, 3),
            useSymmetry: true,
            WorkerTeam.Serial
        );
        double[] gradient = surface.Derivatives(Exact(surface.MoveTo(Matrix.Identity(6))).Rdms).Gradient;
        Assert.Equal(3 + 2 + 6, gradient.Length);
        foreach (((int p, int q), double slope) in surface.Pairs.Zip(gradient))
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
}
