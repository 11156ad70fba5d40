using V2RDM.Fci;
using V2RDM.Numerics;

namespace V2RDM.Tests.Fci;

public class SelectedCiTests
{
    /// <summary>Orbitals, electrons, twice the spin, and the exchange that favours high spin.</summary>
    public static TheoryData<int, int, int, double> Problems =>
        new()
        {
            { 6, 6, 0, 0 },
            { 7, 5, 1, 0 },
            { 7, 8, 2, 0 },
            { 7, 7, 3, 0 },
            { 6, 6, 6, 0 },
            { 5, 1, 1, 0 },
            { 4, 8, 0, 0 },
            { 6, 6, 0, 1.5 },
            { 7, 6, 2, 1.5 },
            { 8, 8, 0, 0.5 },
        };

    [Theory]
    [MemberData(nameof(Problems))]
    public void EveryStageIsAStateOfTheSpinAndTheLastIsFci(int orbitals, int electrons, int twiceSpin, double exchange)
    {
        Hamiltonian h = WithExchange(orbitals, electrons, exchange);
        HalfInteger spin = Halves(twiceSpin);
        double exact = Exact(h, Serial with { Spin = spin }).Energy;
        var rules = new SlaterRules(h.Integrals, new int[orbitals], WorkerTeam.Serial);
        var selected = new SelectedCi(rules, electrons, spin, 1, () => { }, WorkerTeam.Serial);
        for (int size = 100; ; size *= 3)
        {
            Wavefunction state = InFull(selected.Best, orbitals);
            var rdms = new DensityMatrices(h.Kind, h.Momentum, 2, state.Rdm);
            Near(spin.Casimir, state.Casimir(h.Momentum!), 1e-10);
            Near(rdms.Energy(h), h.Constant + selected.Best.Energy, 1e-10);
            Assert.True(h.Constant + selected.Best.Energy >= exact - 1e-9);
            if (selected.IsComplete)
                break;
            selected.Grow(size);
        }

        Near(exact, h.Constant + selected.Best.Energy, 1e-8);
    }

    [Fact]
    public void TheExchangeOfThoseProblemsPutsTripletAndQuintetBelowTheSinglet()
    {
        double Energy(int spin) => Exact(WithExchange(6, 6, 1.5), Serial with { Spin = spin }).Energy;
        Assert.True(Math.Max(Energy(1), Energy(2)) < Energy(0));
    }

    [Theory]
    [InlineData("o2_cas128", 0)]
    [InlineData("o2_cas128", 2)]
    [InlineData("h2o_sto3g", 2)]
    [InlineData("nh2_sto3g", 3)]
    [InlineData("n2_cas66_r2.0", 4)]
    public void TheLowestIrrepIsFound(string name, int twiceSpin)
    {
        Hamiltonian h = Data(name);
        SelectedCi selected = InNaturalOrbitals(h, Halves(twiceSpin), WorkerTeam.Serial);
        while (!selected.IsComplete)
            selected.Grow(selected.NextSize);
        Near(Exact(h, Serial with { Spin = Halves(twiceSpin) }).Energy, h.Constant + selected.Best.Energy, 1e-8);
    }

    [Fact]
    public void EveryThreadCountGivesTheSameBits()
    {
        double Energy(int threads)
        {
            using var team = new WorkerTeam(threads);
            SelectedCi selected = InNaturalOrbitals(Data("h2o_631g"), 0, team);
            while (selected.NextSize < 10_000)
                selected.Grow(selected.NextSize);
            return selected.Best.Energy;
        }

        Assert.Equal(Energy(1), Energy(3));
    }

    [Fact]
    public void AStageThatIsInterruptedAnywhereLeavesATrueExpectationValue()
    {
        Hamiltonian h = WithExchange(8, 8, 0.5);
        var rules = new SlaterRules(h.Integrals, new int[8], WorkerTeam.Serial);
        for (int polls = 1; polls < 20_000; polls *= 3)
        {
            int left = polls;
            void Poll()
            {
                if (--left < 0)
                    throw new OperationCanceledException();
            }

            var selected = new SelectedCi(rules, 8, 0, 1, Poll, WorkerTeam.Serial);
            void GrowUntilStopped()
            {
                while (true)
                    selected.Grow(3000);
            }

            Assert.Throws<OperationCanceledException>(GrowUntilStopped);
            Near(
                new DensityMatrices(h.Kind, h.Momentum, 2, InFull(selected.Best, 8).Rdm).Energy(h),
                h.Constant + selected.Best.Energy,
                1e-10
            );
        }
    }

    private static SelectedCi InNaturalOrbitals(Hamiltonian h, HalfInteger spin, WorkerTeam team)
    {
        SolveResult rough = Solved(h, Serial with { Spin = spin, Tolerance = 1e-3 });
        var density = Matrix.Over(
            Array.ConvertAll(rough.Rdms.SpinSummed(1), element => element.Real),
            h.Orbitals,
            h.Orbitals
        );
        return new(NaturalOrbitals.Of(h, density, useSymmetry: true, team), h.Electrons, spin, 1, () => { }, team);
    }

    /// <summary>Random integrals, with an exchange between every two orbitals.</summary>
    private static Hamiltonian WithExchange(int n, int electrons, double exchange)
    {
        Hamiltonian random = RandomHamiltonian(n, electrons, seed: n + electrons);
        double[] one = [.. Enumerable.Range(0, n * n).Select(pq => random.Integrals[pq / n, pq % n].Real)];
        double[] two = random.Integrals.TwoBodyTensor();
        foreach ((int p, int q) in AllPairs([.. Enumerable.Range(0, n)]))
        {
            two[((p * n + q) * n + q) * n + p] += p == q ? 2 * exchange : exchange;
            two[((p * n + q) * n + p) * n + q] += p == q ? 2 * exchange : exchange;
        }

        return Hamiltonian.FromRealArrays(one, two, electrons, constant: 0.25);
    }

    private static Wavefunction InFull(SelectedState state, int orbitals)
    {
        int alphas = Combinations.Bits(state.Space.Determinants[0].Alpha).Length;
        int betas = Combinations.Bits(state.Space.Determinants[0].Beta).Length;
        var amplitudes = new Matrix(
            (int)Combinations.Count(orbitals, alphas),
            (int)Combinations.Count(orbitals, betas)
        );
        foreach ((Determinant determinant, double amplitude) in state.Space.Determinants.Zip(state.Vector))
            amplitudes[Combinations.Rank(determinant.Alpha), Combinations.Rank(determinant.Beta)] = amplitude;
        int[] Modes(int spin) => [.. Enumerable.Range(0, orbitals).Select(orbital => 2 * orbital + spin)];
        return new(Modes(0), Modes(1), alphas, betas, [amplitudes]);
    }
}
