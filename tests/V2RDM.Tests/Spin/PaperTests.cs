namespace V2RDM.Tests.Spin;

/// <summary>The explicit formulas of Liebert, Schilling and Mazziotti, against what the generator makes.</summary>
public class PaperTests
{
    public static TheoryData<int, int, int> States =>
        new()
        {
            { 4, 0, 0 },
            { 4, 2, 2 },
            { 4, 2, 0 },
            { 5, 1, 1 },
            { 5, 3, -1 },
            { 4, 4, 2 },
        };

    /// <summary>Equations tos-2rdm and TO-3rdm, and the four-particle operators of the last appendix.</summary>
    [Theory]
    [InlineData(0, 0, 1.0 / 2, "+ab -ba")]
    [InlineData(2, 0, 1.0 / 2, "+ab +ba")]
    [InlineData(2, 2, 1, "+aa")]
    [InlineData(2, -2, 1, "+bb")]
    [InlineData(3, 3, 1, "+aaa")]
    [InlineData(3, 1, 1.0 / 3, "+baa +aba +aab")]
    [InlineData(3, -1, 1.0 / 3, "+bab +abb +bba")]
    [InlineData(1, 1, 1, "+aba -baa")]
    [InlineData(1, -1, 1, "+abb -bab")]
    [InlineData(4, 2, 1.0 / 4, "+baaa +abaa +aaba +aaab")]
    [InlineData(4, 0, 1.0 / 6, "+bbaa +abba +abab +baba +baab +aabb")]
    [InlineData(2, 2, 3.0 / 2, "+aaab -aaba")]
    [InlineData(2, 0, 3.0 / 4, "+abab -abba +baab -baba")]
    [InlineData(2, -2, 3.0 / 2, "+bbab -bbba")]
    [InlineData(0, 0, 1.0 / 2, "+abab -abba -baab +baba")]
    public void Operators(int rank, int projection, double square, string terms)
    {
        static string Written((double Weight, int[] Spins) term) =>
            (term.Weight > 0 ? "+" : "-") + string.Concat(term.Spins.Select(spin => "ab"[spin]));
        string[] expected = terms.Split(' ');
        SpinFunction[] functions = SpinFunction.OnePerRank(expected[0].Length - 1);
        SpinFunction function = functions.Single(f => (f.TwiceRank, f.TwiceProjection) == (rank, projection));
        Assert.Equal(expected.Order(), function.Terms.Select(Written).Order());
        Assert.All(function.Terms, term => Near(square, term.Weight * term.Weight));
    }

    /// <summary>Equations condition-M, traces and traces-3RDM.</summary>
    [Theory]
    [MemberData(nameof(States))]
    [InlineData(31, 9, -5)]
    public void Traces(int n, int twiceSpin, int twiceProjection)
    {
        double m = twiceProjection / 2.0;
        double a = n / 2.0 + m;
        double b = n / 2.0 - m;
        double casimir = Halves(twiceSpin).Casimir;
        double singlet = n * (n + 2) / 4.0 - casimir;
        double triplet = n * (n - 2) / 4.0 - 2 * m * m + casimir;
        List<TraceCondition> Generate(int order) =>
            TraceConditions.Generate(SpinFunction.OnePerRank(order), n, Halves(twiceSpin), Halves(twiceProjection));
        foreach (TraceCondition condition in Enumerable.Range(1, 3).SelectMany(Generate))
        {
            double own = condition.Left.TwiceProjection > 0 ? a : b;
            double expected = (
                condition.Left.Particles,
                condition.Left.TwiceRank,
                Math.Abs(condition.Left.TwiceProjection)
            ) switch
            {
                _ when condition.Left != condition.Right => 0,
                (1, _, _) => own,
                (2, 0, _) => singlet,
                (2, _, 0) => triplet,
                (2, _, _) => own * (own - 1),
                (_, 3, 3) => own * (own - 1) * (own - 2),
                (_, 3, _) => (own - 1) / 2 * (3 * triplet - singlet),
                _ => 2 * (own - 1) * singlet,
            };
            Near(expected, condition.Value, 1e-9);
        }
    }

    /// <summary>
    /// The four-particle traces, which the paper leaves implicit, and those of the complete set, by brute force.
    /// </summary>
    [Theory]
    [MemberData(nameof(States))]
    public void TracesOfEveryOrderHoldInFockSpace(int n, int twiceSpin, int twiceProjection)
    {
        DensityMatrices rdms = Fock.Rdms(8, 4, Fock.RandomSpinState(4, n, twiceSpin, twiceProjection, seed: n));
        foreach ((int order, bool complete) in new[] { (3, true), (4, true), (4, false) })
        {
            SpinFunction[] functions = complete ? SpinFunction.Orthonormal(order) : SpinFunction.OnePerRank(order);
            TensorComponent Component(SpinFunction function) =>
                rdms.Components(order, complete)[Array.IndexOf(functions, function)];
            var conditions = TraceConditions.Generate(functions, n, Halves(twiceSpin), Halves(twiceProjection));
            foreach ((SpinFunction left, SpinFunction right, double value) in conditions)
                Near(value, rdms[order].Block(Component(left), Component(right)).Trace(), 1e-9);
        }
    }

    /// <summary>Equations 2RDM-adapt and add-blocks. A term names the spins of i, j, k and l.</summary>
    [Theory]
    [InlineData(0, 0, 0, 0, 0.25, "+baba +abab -abba -baab")]
    [InlineData(1, 0, 1, 0, 0.25, "+baba +abab +abba +baab")]
    [InlineData(0, 0, 1, 0, 0.25, "+baba +baab -abba -abab")]
    [InlineData(1, 0, 0, 0, 0.25, "+baba +abba -baab -abab")]
    [InlineData(1, 1, 1, 1, 1, "+aaaa")]
    [InlineData(1, -1, 1, -1, 1, "+bbbb")]
    [InlineData(1, 0, 1, 1, 0.5, "+abaa +baaa")]
    [InlineData(1, 1, 1, 0, 0.5, "+aaab +aaba")]
    [InlineData(1, 0, 1, -1, 0.5, "+abbb +babb")]
    [InlineData(1, -1, 1, 0, 0.5, "+bbab +bbba")]
    [InlineData(0, 0, 1, 1, 0.5, "+baaa -abaa")]
    [InlineData(1, 1, 0, 0, 0.5, "+aaba -aaab")]
    [InlineData(0, 0, 1, -1, 0.5, "+babb -abbb")]
    [InlineData(1, -1, 0, 0, 0.5, "+bbba -bbab")]
    [InlineData(1, 1, 1, -1, 1, "+aabb")]
    [InlineData(1, -1, 1, 1, 1, "+bbaa")]
    public void TwoParticleBlocks(
        int rank,
        int projection,
        int otherRank,
        int otherProjection,
        double square,
        string terms
    )
    {
        // No spin symmetry at all, so that all sixteen blocks are present.
        var random = new Random(3);
        Complex Amplitude(int d) =>
            BitOperations.PopCount((uint)d) == 3
                ? new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5)
                : 0;
        Complex[] state = [.. Enumerable.Range(0, 64).Select(Amplitude)];
        DensityMatrices rdms = Fock.Rdms(6, 2, state);
        TensorComponent Find(int lambda, int mu) =>
            rdms.Components(2).Single(c => c.Rank == lambda && c.Projection == mu);
        AdaptedBlock block = rdms[2].Block(Find(rank, projection), Find(otherRank, otherProjection));
        for (int at = 0; at < 81; at++)
        {
            int[] orbitals = [at / 27, at / 9 % 3, at / 3 % 3, at % 3];
            Complex expected = 0;
            foreach (string term in terms.Split(' '))
            {
                int[] modes = [.. orbitals.Zip(term[1..], (orbital, spin) => 2 * orbital + spin - 'a')];
                expected +=
                    (term[0] == '+' ? 1 : -1)
                    * Math.Sqrt(square)
                    * Fock.Expect(state, modes[1], modes[0], ~modes[2], ~modes[3]);
            }

            Near(expected, block[at / 9, at % 9]);
        }
    }

    /// <summary>
    /// Equations traces-kappa and kappa-3RDM with X_α and X_β, and the cumulants' traces that follow.
    /// </summary>
    [Theory]
    [MemberData(nameof(States))]
    public void EveryTraceConditionHoldsForASpinEigenstate(int n, int twiceSpin, int twiceProjection)
    {
        DensityMatrices rdms = Fock.Rdms(
            8,
            4,
            Fock.RandomSpinState(4, n, twiceSpin, twiceProjection, seed: 5, complex: true)
        );
        var analysis = new RdmAnalysis(rdms, Halves(twiceSpin), Halves(twiceProjection));
        Assert.All(analysis.Traces, check => Near(check.Expected, check.Actual, 1e-9));
        Assert.Contains(analysis.Traces, check => check.Name == "X_alpha" && Math.Abs(check.Actual) > 1e-6);
        Assert.Equal(19 + 19, analysis.Traces.Count(check => check.Order == 4));

        double[] occupations = V2RDM.Numerics.Hermitian.Eigenvalues(8, true, (p, q) => rdms[1][[p], [q]]);
        Near(n * n - occupations.Sum(x => x * x), rdms.NonCumulant(2).Trace());
        Near(n * n * (n - 3) - occupations.Sum(x => 4 * x * x * x - 6 * x * x), rdms.NonCumulant(3).Trace());
    }
}
