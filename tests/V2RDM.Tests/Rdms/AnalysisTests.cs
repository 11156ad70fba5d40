namespace V2RDM.Tests.Rdms;

public class AnalysisTests
{
    [Fact]
    public void OnlyTheVarianceExposesAMixtureOfSingletAndQuintet()
    {
        Complex[] singlet = Fock.RandomSpinState(4, 4, 0, 0, 1);
        Complex[] quintet = Fock.RandomSpinState(4, 4, 4, 0, 2);
        var analysis = new RdmAnalysis(Fock.Rdms(8, 4, singlet, singlet, quintet), total: 1, projection: 0);
        Assert.All(analysis.Traces.Where(check => check.Order <= 2), check => Near(check.Expected, check.Actual));
        Assert.Contains(analysis.Traces, check => check.Order == 4 && Math.Abs(check.Expected - check.Actual) > 0.1);
        Near(2, analysis.Square!.Value);
        Near(36.0 / 3 - 4, analysis.SquareVariance!.Value);
        Near(0, analysis.ProjectionVariance!.Value);
        Assert.False(analysis.SquareVarianceIsEstimate);
    }

    [Fact]
    public void TheVarianceOfSzExposesAMixtureOfProjections()
    {
        Complex[] up = Fock.RandomSpinState(3, 2, 2, 2, 1);
        Complex[] down = Fock.RandomSpinState(3, 2, 2, -2, 1);
        Near(1, new RdmAnalysis(Fock.Rdms(6, 2, up, down), 1, 0).ProjectionVariance!.Value);
    }

    [Fact]
    public void TheReconstructedVarianceIsAnEstimateAndExactForADeterminant()
    {
        // α in orbital 1 and β in orbital 2 beside a pair: half singlet and half triplet.
        var determinant = new Complex[64];
        determinant[0b10_01_11] = 1;
        var analysis = new RdmAnalysis(Fock.Rdms(6, 2, determinant), null, 0);
        Assert.True(analysis.SquareVarianceIsEstimate);
        Near(1, analysis.SquareVariance!.Value);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void SharesAddUpAndATrueStateIsRepresentable(bool spinDependent)
    {
        Hamiltonian h = spinDependent
            ? RandomHamiltonian(3, 3, 1, OrbitalKind.SpinOrbitals, complex: true)
            : Data("nh2_sto3g");
        FciResult exact = Exact(h);
        var analysis = new RdmAnalysis(exact.Rdms, exact.Spin, exact.Ms, h);
        Assert.Equal(spinDependent ? 16 : 6, analysis.Blocks.Count);
        Near(
            exact.Energy,
            h.Constant + analysis.OneBodyEnergy!.Value + analysis.Blocks.Sum(block => block.Energy!.Value),
            1e-9
        );
        Near(exact.SpinSquared!.Value, analysis.SpinCorrelations!.Sum(row => row.Sum()), 1e-9);
        Assert.All([analysis.LowestD, analysis.LowestQ, analysis.LowestG], lowest => Assert.True(lowest > -1e-9));
        Assert.All(analysis.Traces, check => Near(check.Expected, check.Actual, 1e-5));
    }

    [Fact]
    public void AConditionThatWasNotImposedShowsAsANegativeEigenvalue()
    {
        SolveResult result = Solved(Data("h4_chain"), Under("DQ"));
        var analysis = new RdmAnalysis(result.Rdms, 0, 0);
        Assert.True(analysis is { LowestD: > -1e-5, LowestQ: > -1e-5, LowestG: < -0.01 });
    }

    [Theory]
    [InlineData(5, 5)]
    [InlineData(7, -3)]
    public void ALevelOfAShellHasASharpJ(int twiceJ, int twiceM)
    {
        Hamiltonian h = AtomicShell.Create(2, [0.6, 0.3, 0.2], 0.01, 5);
        FciResult exact = Exact(h, Serial with { J = Halves(twiceJ), Ms = Halves(twiceM) });
        var analysis = new RdmAnalysis(exact.Rdms, exact.J, exact.Ms, h);
        Assert.Contains(analysis.Traces, check => check is { Order: 4, Name: "sum of lambda(lambda+1) Delta" });
        Assert.All(analysis.Traces, check => Near(check.Expected, check.Actual, 1e-6));
        Near(twiceM / 2.0, analysis.Projection!.Value, 1e-8);
        Near(0, analysis.SquareVariance!.Value, 1e-6);
        Near(exact.Energy, analysis.OneBodyEnergy!.Value + analysis.Blocks.Sum(block => block.Energy!.Value), 1e-8);
        Assert.Contains(new RdmAnalysis(exact.Rdms, Halves(twiceJ + 2), exact.Ms).Traces, check =>
            Math.Abs(check.Expected - check.Actual) > 1
        );
    }
}
