using V2RDM.Numerics;

namespace V2RDM.Tests.Hamiltonians;

public class HamiltonianTests
{
    [Theory]
    [InlineData("h2o_sto3g", 3)]
    [InlineData("n2_cas66_r1.1", 6)]
    [InlineData("h6_chain", 2)]
    public void FindsTheIrrepsFromTheIntegrals(string name, int irreps) =>
        Assert.Equal(irreps, Symmetry.Find(Data(name), 64, 1e-7).Labels.Distinct().Count());

    [Fact]
    public void NoiseIsNeglectedOnlyWithinTheAllowance()
    {
        Hamiltonian h = Data("h4_chain");
        h.Integrals[0, 1] = h.Integrals[1, 0] = 1e-9;
        Assert.InRange(Symmetry.Find(h, 64, 1e-7).Neglected, 4e-9, 1e-7);
        Assert.Single(Symmetry.Find(h, 64, 1e-9).Labels.Distinct());
    }

    [Theory]
    [InlineData(4, 4, true, 16)]
    [InlineData(6, 1, true, 4)]
    [InlineData(2, 3, false, 4)]
    [InlineData(5, 1, true, 2)]
    public void AdaptedOrbitalsShowALatticesSymmetry(int width, int height, bool periodic, int irreps)
    {
        Hamiltonian h = HubbardModel.Create([width, height], 4, periodic: periodic);
        Matrix orbitals = h.AdaptedOrbitals!.Value;
        Assert.Equal(Matrix.Identity(h.Orbitals).Data, Product.Of(orbitals, orbitals.Transposed).Data, (a, b) =>
            Math.Abs(a - b) < 1e-14
        );
        Assert.Equal(irreps, Symmetry.Find(h.Rotate(orbitals), 64, 1e-7).Labels.Distinct().Count());
    }

    [Fact]
    public void TheHubbardDimerHasItsTextbookEnergy() =>
        Near((4 - Math.Sqrt(16 + 16 * 2.25)) / 2, Exact(HubbardModel.Create([2], 4, t: 1.5)).Energy);

    [Fact]
    public void FoldingTheCoreGivesTheActiveSpaceThatPsi4Wrote()
    {
        Hamiltonian all = Data("n2_ccpvdz_all");
        Near(-109.021904986, Exact(all, Serial with { ActiveSpace = new(4, 6) }).Energy, 1e-8);
        Near(-109.021904986, Exact(all.InActiveSpace(new([3, 0, 2, 1], [9, 4, 6, 5, 8, 7]))).Energy, 1e-8);
        Near(-109.024716581, Solved(all, Serial with { ActiveSpace = new(4, 6) }).Energy, 1e-6);
    }

    [Fact]
    public void FoldingOverSpinOrbitalsAgreesWithFoldingOverOrbitals()
    {
        Hamiltonian h = RandomHamiltonian(4, 5, 3, complex: true);
        Near(
            Fock.LowestEnergy(h.InActiveSpace(new(1, 3))),
            Fock.LowestEnergy(h.WithField(0, 0, 0).InActiveSpace(new(1, 3)))
        );
    }

    [Theory]
    [InlineData(-1, 2)]
    [InlineData(3, 1)]
    [InlineData(0, 1)]
    [InlineData(1, 4)]
    public void RefusesAnImpossibleActiveSpace(int frozen, int active) =>
        Assert.Throws<InputException>(() => Data("h4_chain").InActiveSpace(new(frozen, active)));

    [Fact]
    public void TheLowDeterminantIsTheScfOneInAnyOrder()
    {
        Hamiltonian h = Data("h2o_631g");
        Near(-75.9839818248, h.InActiveSpace(new(0, Enumerable.Range(0, 13).Reverse())).LowDeterminantEnergy(), 1e-8);
        Near(-38.4292479384, Data("ch2_sto3g").LowDeterminantEnergy(), 1e-8);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void RefusesArraysThatAreNotHermitian(bool oneBody)
    {
        (Complex[] one, Complex[] two) = RandomIntegrals(2, 1, complex: true);
        (oneBody ? one : two)[1] += 0.01;
        Assert.Contains("not Hermitian", Refusal(() => Hamiltonian.FromArrays(OrbitalKind.Spinors, one, two, 1)));
    }
}
