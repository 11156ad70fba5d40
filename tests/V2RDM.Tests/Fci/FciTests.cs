namespace V2RDM.Tests.Fci;

public class FciTests
{
    [Theory]
    [InlineData(OrbitalKind.Restricted, false, 4, 0, 0)]
    [InlineData(OrbitalKind.Restricted, false, 4, 2, -2)]
    [InlineData(OrbitalKind.Restricted, true, 5, 1, -1)]
    [InlineData(OrbitalKind.Restricted, true, 3, 3, 1)]
    [InlineData(OrbitalKind.Restricted, false, 4, null, 0)]
    [InlineData(OrbitalKind.Unrestricted, true, 3, null, -1)]
    [InlineData(OrbitalKind.SpinOrbitals, true, 3, null, null)]
    [InlineData(OrbitalKind.SpinOrbitals, false, 4, 2, null)]
    [InlineData(OrbitalKind.Spinors, true, 2, null, null)]
    public void EnergyAndRdmsMatchDenseDiagonalisation(
        OrbitalKind kind,
        bool complex,
        int electrons,
        int? twiceSpin,
        int? twiceProjection
    )
    {
        Hamiltonian h = RandomHamiltonian(4, electrons, seed: electrons, kind, complex);
        HalfInteger? Optional(int? twice) => twice is { } known ? Halves(known) : (HalfInteger?)null;
        var options = Serial with
        {
            Spin = Optional(twiceSpin),
            AnySpin = twiceSpin is null,
            Ms = Optional(twiceProjection),
        };
        FciResult result = Exact(h, options);
        DensityMatrices rdms = result.Rdms;
        Near(Fock.LowestEnergy(h, twiceSpin, twiceProjection), result.Energy, 1e-9);
        Near(result.Energy, rdms.Energy(h), 1e-9);
        if (twiceProjection is { } m)
            Near(m, Enumerable.Range(0, 8).Sum(p => (1 - 2 * (p % 2)) * rdms[1][[p], [p]].Real));
        if (twiceSpin is { } s)
            Near(Halves(s).Casimir, result.SpinSquared!.Value, 1e-7);

        // Each RDM contracts to the next lower, which the energy has just vouched for.
        for (int order = 3; order <= 4; order++)
        {
            foreach ((int[] a, int[] b) in AllPairs(V2RDM.Numerics.Combinations.Tuples(h.Modes, order - 1)))
            {
                Complex contracted = Enumerable.Range(0, h.Modes).Select(k => rdms[order][[.. a, k], [.. b, k]]).Sum();
                Near(Math.Max(0, electrons - order + 1) * rdms[order - 1][a, b], contracted);
            }
        }
    }

    [Theory]
    [InlineData("h2o_sto3g", 0, -75.012575283)]
    [InlineData("ch2_sto3g", 0, -38.396340402)]
    [InlineData("o2_cas128", 0, -147.705631871)]
    [InlineData("nh2_sto3g", 3, -54.401957323)]
    [InlineData("n2_cas66_r2.0", 4, -108.714212142)]
    [InlineData("naphthalene_pi", 2, -378.748833437)]
    public void FindsTheLowestStateOfASpinInAnyIrrep(string name, int twiceSpin, double energy)
    {
        Near(energy, Exact(Data(name), Serial with { Spin = Halves(twiceSpin) }).Energy, 2e-9);
        Near(energy, Exact(Data(name), Serial with { Spin = Halves(twiceSpin), UseSymmetry = false }).Energy, 2e-9);
    }

    [Fact]
    public void AnIrrepIsNamedAsInTheFile()
    {
        // NH2's ground state is B1, which Molpro numbers 2.
        double[] energies =
        [
            .. Enumerable
                .Range(1, 4)
                .Select(irrep => Exact(Data("nh2_sto3g"), new FciOptions { Irrep = irrep, Threads = 1 }).Energy),
        ];
        Near(-54.882592952, energies[1], 2e-9);
        Assert.Single(energies, energy => energy < energies[1] + 0.01);
        Assert.Throws<InputException>(() => Calculation.Fci(Data("h4_chain"), new() { Spin = 2, Irrep = 5 }));
    }

    [Fact]
    public void ThreadsChangeNothing() =>
        Assert.Equal(Exact(Data("n2_sto3g")).Energy, Exact(Data("n2_sto3g"), Serial with { Threads = 3 }).Energy);

    [Fact]
    public void RefusesASpaceThatDoesNotFitAndSaysHowLargeItIs() =>
        Assert.Matches(
            @"3\.413E\+10 determinants needs about .* of memory",
            Refusal(() => Calculation.Fci(Data("h20_chain")))
        );

    [Fact]
    public void AnUnfinishedSearchIsNotConverged() =>
        Assert.Equal(Status.IterationLimit, Calculation.Fci(Data("h6_chain"), new() { MaxIterations = 3 }).Status);
}
