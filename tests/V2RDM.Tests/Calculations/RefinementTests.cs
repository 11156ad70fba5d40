using V2RDM.Sweep;

namespace V2RDM.Tests.Calculations;

public class RefinementTests
{
    private static readonly SolveOptions Refined = Serial with { Refine = true, Tolerance = 1e-5 };

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void WithinQuickReachItIsFci(int spin)
    {
        Hamiltonian ion = Data("fe2plus_cas65");
        SolveOptions options = Refined with { Spin = Halves(2 * spin) };
        SolveResult result = Solved(ion, options);
        SolveResult plain = Solved(ion, options with { Refine = false });

        Near(Exact(ion, options).Energy, result.RefinedEnergy!.Value, 1e-8);
        Assert.Equal((5, 0), (result.InnerOrbitals, result.RefinementSpread));
        Assert.Equal((plain.Energy, plain.LowerBound), (result.Energy, result.LowerBound));
        Assert.Null(plain.RefinedEnergy);
    }

    [Fact]
    public void WithinQuickReachItTakesAnyHamiltonian()
    {
        Hamiltonian inField = Data("h4_chain").WithField(0.01, 0.02, 0);
        Near(Exact(inField).Energy, Solved(inField, Refined).RefinedEnergy!.Value, 1e-8);
    }

    /// <summary>Its core is full, and so holds none of the error.</summary>
    [Fact]
    public void TheInnerSpaceOfAllCorrelatedOrbitalsTakesOffNearlyAllTheError()
    {
        Hamiltonian nitrogen = Data("n2_sto3g");
        double exact = Exact(nitrogen).Energy;
        SolveResult result = Solved(nitrogen, Refined with { InnerOrbitals = 8 });
        SolveResult smaller = Solved(nitrogen, Refined with { InnerOrbitals = 6 });

        Assert.True(exact - result.Energy > 1e-2);
        Near(exact, result.RefinedEnergy!.Value, 3e-4);
        Near(Math.Abs(result.Refinement!.Value - smaller.Refinement!.Value), result.RefinementSpread!.Value);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData(new[] { 1.99, 1.9, 1.9, 0.1, 0.1, 0.011 }, 4, new[] { 1, 2, 3, 4 })]
    [InlineData(new[] { 1.999, 1.9, 1.9, 0.12, 0.12, 0.002 }, 3, new[] { 3, 4, 5 })]
    [InlineData(new[] { 1.9, 1.9, 1, 0.02, 0.02, 0.03 }, 5, new[] { 0, 1, 2, 3, 4 })]
    [InlineData(new[] { 1.5, 1.5, 1, 0.45, 0.45 }, 4, new[] { 0, 1, 2 })]
    public void ADegenerateSetIsNeverSplit(double[] occupations, int size, int[] expected) =>
        Assert.Equal(expected, OpenOrbitals.WholeSets(occupations, size));

    [Theory]
    [InlineData(9, 0.01, 9)]
    [InlineData(9, 0.1, 12)]
    [InlineData(5, 0.01, 12)]
    [InlineData(13, 0.01, 12)]
    public void TheSizeEndsAtAGapToNearlyClosedOrbitals(int open, double beyond, int expected)
    {
        double[] occupations = [.. Enumerable.Range(0, 20).Select(p => p < open ? 1.4 : beyond)];
        Assert.Equal(expected, OpenOrbitals.SizeAtGap(occupations, most: 12));
    }

    [Fact]
    public void EverySpinAndTheNextPointOfACurveHaveOneSize()
    {
        Hamiltonian oxide = Data("feo_cas1214");
        SolveOptions loose = Refined with { Tolerance = 1e-2 };
        SolveResult singlet = Solved(oxide, loose with { Spin = 0 });
        SolveResult quintet = Solved(oxide, loose with { Spin = 2 });
        SolveResult smaller = Solved(oxide, loose with { Spin = 0, InnerOrbitals = 6 });
        SolveResult next = Solved(oxide, loose with { Spin = 0, StartFrom = smaller });
        Assert.Equal([9, 9, 6], [singlet.InnerOrbitals, quintet.InnerOrbitals, next.InnerOrbitals]);
    }

    [Fact]
    public void ASizeThatMustSplitASetIsTakenWithAWarning()
    {
        // Two like molecules that do not interact have every occupation twice.
        Model molecule = Model.Chain([1]);
        Hamiltonian twins = Model.Fragments(molecule, molecule, hopping: 0).With(electrons: 4);
        SolveResult result = Solved(twins, Refined with { InnerOrbitals = 3 });
        Assert.Equal(3, result.InnerOrbitals);
        Assert.Contains("splits a degenerate set", Assert.Single(result.Warnings));
    }

    [Fact]
    public void TheMostOrbitalsAreTheSameForEverySpinAndThreadCount()
    {
        Hamiltonian oxide = Data("feo_cas1214");
        int? SizeFor(int spin, int threads) =>
            Calculation.Estimate(oxide, Refined with { Spin = Halves(2 * spin), Threads = threads }).InnerOrbitals;
        Assert.Equal([12, 12, 12, 12], [SizeFor(0, 1), SizeFor(0, 64), SizeFor(2, 1), SizeFor(5, 64)]);
        Assert.True(Calculation.Estimate(oxide, Refined).MemoryBytes > Calculation.Estimate(oxide, Serial).MemoryBytes);
    }

    [Fact]
    public void WhatItCannotDoIsRefusedBeforeTheSolve()
    {
        string Refused(Hamiltonian h, SolveOptions options) =>
            Refusal(() => Calculation.Solve(h, options, new Observer(_ => Assert.Fail("It has begun."))));

        Assert.Contains("lattice", Refused(HubbardModel.Create([4, 4], 4), Refined));
        Assert.Contains("real restricted", Refused(Data("n2_631g").WithField(0, 0, 0.1), Refined));
        Assert.Contains("from 4 to 10", Refused(Data("h10_chain"), Refined with { Spin = 2, InnerOrbitals = 3 }));
        Assert.Contains("from 1 to 10", Refused(Data("h10_chain"), Refined with { InnerOrbitals = 11 }));
        Assert.Contains("too large", Refused(Data("h30_chain"), Refined with { InnerOrbitals = 24 }));
        Assert.Contains("goes with Refine", Refused(Data("h4_chain"), Serial with { InnerOrbitals = 2 }));
    }

    [Fact]
    public void AnEnergyThatDidNotConvergeIsNotRefined()
    {
        SolveResult result = Calculation.Solve(Data("h10_chain"), Refined with { MaxIterations = 5 });
        Assert.Null(result.RefinedEnergy);
        Assert.Contains("did not converge", result.RefinementRefusal!.ToString());
    }

    [Fact]
    public void CancellingItKeepsTheSolve()
    {
        using var source = new CancellationTokenSource();
        void CancelOnceRefining(Iterate step)
        {
            if (step.InnerOrbitals is not null)
                source.Cancel();
        }

        SolveOptions options = Refined with { InnerOrbitals = 8 };
        SolveResult result = Calculation.Solve(
            Data("n2_sto3g"),
            options,
            new Observer(CancelOnceRefining),
            source.Token
        );
        Assert.Equal((Status.Converged, null), (result.Status, result.RefinedEnergy));
        Assert.Contains("interrupted", result.RefinementRefusal!.ToString());
    }

    [Fact]
    public void ItAddsToDynamicCorrelation()
    {
        SolveOptions options = Refined with
        {
            ActiveSpace = ActiveSpace.AroundFermiLevel(6, 6),
            Correlation = CorrelationMethod.Ac0,
        };
        SolveResult result = Solved(Data("n2_631g"), options);
        SolveResult plain = Solved(Data("n2_631g"), options with { Refine = false });
        Assert.True(result.Refinement > 1e-3);
        Near(plain.CorrelatedEnergy!.Value + result.Refinement!.Value, result.CorrelatedEnergy!.Value);
    }
}
