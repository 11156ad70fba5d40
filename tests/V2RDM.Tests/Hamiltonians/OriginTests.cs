namespace V2RDM.Tests.Hamiltonians;

public class OriginTests
{
    private static readonly Hamiltonian Chain = HubbardModel.Create([6], u: 4, t: 0.5, periodic: false);

    [Fact]
    public void APartOfALatticeKeepsItsUnitsAndLosesItsGeometry()
    {
        Origin part = Chain.InActiveSpace(new(1, 4)).Origin;
        Assert.NotNull(Chain.Origin.Lattice);
        Assert.Equal((0.5, null), (part.Hopping, part.Lattice));
    }

    [Fact]
    public void OptimisedOrbitalsKeepTheOrigin()
    {
        var options = new FciOptions(Serial) { ActiveSpace = new(2, 2), OptimizeOrbitals = true };
        Assert.Equal(0.5, Calculation.Fci(Chain, options).Hamiltonian.Origin.Hopping);

        Hamiltonian water = Data("h2o_sto3g");
        Origin optimised = Calculation.Fci(water, options with { ActiveSpace = new(3, 4) }).Hamiltonian.Origin;
        Assert.Equal(water.Origin.Irreps!.Parities[3..], optimised.Irreps!.Parities);
    }
}
