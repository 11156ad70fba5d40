namespace V2RDM.Tests.Calculations;

public class SpinDependentTests
{
    [Theory]
    [InlineData(OrbitalKind.Restricted, 3)]
    [InlineData(OrbitalKind.Unrestricted, 3)]
    [InlineData(OrbitalKind.SpinOrbitals, 3)]
    [InlineData(OrbitalKind.Spinors, 5)]
    public void TwoElectronsAreExactAndMoreAreBounded(OrbitalKind kind, int orbitals)
    {
        Hamiltonian pair = RandomHamiltonian(orbitals, 2, 1, kind, complex: true);
        Hamiltonian more = RandomHamiltonian(orbitals + 1, 4, 2, kind, complex: true);
        Near(Exact(pair).Energy, Solved(pair).Energy, 1e-6);
        SolveResult result = Solved(more);
        Assert.InRange(result.LowerBound, result.Energy - 1e-3, Exact(more).Energy + 1e-11);
        Near(result.Energy, result.Rdms.Energy(more), 1e-9);
    }

    [Theory]
    [InlineData(0.3, 0, null)]
    [InlineData(0, 0.3, null)]
    [InlineData(0.18, -0.24, 1)]
    public void AFieldGivesTheSameEnergyInEveryDirection(double x, double y, int? spin)
    {
        Hamiltonian plain = Data("h4_chain");
        Hamiltonian along = plain.WithField(0, 0, 0.3);
        Hamiltonian across = plain.WithField(x, y, 0);
        var options = Serial with { Spin = spin is { } s ? s : (HalfInteger?)null };
        double zeeman = Enumerable
            .Range(0, 3)
            .Where(s => s == (spin ?? s))
            .Min(s => Exact(plain, Serial with { Spin = s }).Energy - 0.3 * s);
        Near(zeeman, Exact(along, options).Energy, 1e-9);
        Near(zeeman, Exact(across, options).Energy, 1e-9);
        SolveResult result = Solved(across, options);
        Near(Solved(along, options).Energy, result.Energy, 2e-6);
        Assert.True(result.LowerBound <= zeeman + 1e-11);
        if (spin is not null)
            Near(2, result.SpinSquared!.Value, 1e-8);
    }

    [Fact]
    public void AComplexRotationOfTheSpinOrbitalsChangesNothing()
    {
        Hamiltonian plain = Data("h4_chain").WithField(0, 0, 0.01);
        Hamiltonian mixed = Scrambled(plain, seed: 1);
        Near(Exact(plain).Energy, Exact(mixed).Energy, 1e-9);
        Near(Solved(plain).Energy, Solved(mixed).Energy, 2e-6);
    }

    [Fact]
    public void SpinOrbitalsAtFixedMGiveTheSpinFreeBound() =>
        Near(
            Solved(Data("h4_chain"), Serial with { AnySpin = true }).Energy,
            Solved(Data("h4_chain").WithField(0, 0, 0.2), Serial with { Ms = 0 }).Energy,
            2e-6
        );

    [Theory]
    [InlineData(OrbitalKind.Unrestricted)]
    [InlineData(OrbitalKind.Spinors)]
    public void SpinIsRefusedWhereItIsUndefined(OrbitalKind kind) =>
        Assert.Contains(
            "undefined",
            Refusal(() => Calculation.Solve(RandomHamiltonian(2, 2, 1, kind), new() { Spin = 0 }))
        );

    [Theory]
    [InlineData(1, 2, 0, 0.425417636)]
    [InlineData(1, 2, 2, 0.44)]
    [InlineData(1, 2, 4, 0.456277187)]
    [InlineData(1, 3, 3, 1.347284864)]
    [InlineData(1, 3, 5, 1.44)]
    [InlineData(1, 3, 1, 1.5)]
    [InlineData(2, 3, 3, 1.651057341)]
    [InlineData(2, 3, 5, 1.661932471)]
    [InlineData(2, 3, 7, 1.674009097)]
    [InlineData(2, 3, 9, 1.685932275)]
    public void TheLevelsOfAShell(int l, int electrons, int twiceJ, double energy)
    {
        Hamiltonian h =
            l == 1
                ? AtomicShell.Create(1, [0.5, 0.25], 0.02, electrons)
                : AtomicShell.Create(2, [0.6, 0.3, 0.2], 0.01, electrons);
        var options = Serial with { J = Halves(twiceJ) };
        Near(energy, Exact(h, options).Energy, 1e-9);
        SolveResult result = Solved(h, options);
        Assert.InRange(result.LowerBound, energy - (electrons == 2 ? 1e-5 : 1e-2), energy + 1e-9);
        Near(Halves(twiceJ).Casimir, result.JSquared!.Value, 1e-8);
        if (electrons == 2)
            Near(energy, result.Energy, 1e-6);
    }

    [Fact]
    public void EveryComponentOfALevelHasTheSameBound()
    {
        Hamiltonian h = AtomicShell.Create(1, [0.5, 0.25], 0.02, 2);
        SolveResult result = Solved(h, Serial with { J = 1, Ms = 0 });
        var analysis = new RdmAnalysis(result.Rdms, 1, 0, h);
        Near(0.44, result.Energy, 1e-6);
        Near(0, analysis.ProjectionVariance!.Value, 1e-7);
        Near(result.Energy, analysis.Energy!.Value, 1e-9);
        Assert.All(analysis.Traces, check => Near(check.Expected, check.Actual, 1e-7));
    }
}
