namespace V2RDM.Tests.Rdms;

public class CumulantTests
{
    [Fact]
    public void CumulantsVanishForADeterminant()
    {
        // Without repulsion the ground state is one determinant, in orbitals that mix everything.
        (Complex[] one, Complex[] two) = RandomIntegrals(8, seed: 1, complex: true);
        DensityMatrices rdms = Exact(
            Hamiltonian.FromArrays(OrbitalKind.SpinOrbitals, one, new Complex[two.Length], 5)
        ).Rdms;
        Assert.All([2, 3, 4], order => Assert.InRange(rdms.Cumulant(order).Norm(), 0, 1e-4));
        Assert.InRange(rdms[4].Norm(), 10, 100);
    }

    [Fact]
    public void CumulantsAreAdditiveForSeparateFragments()
    {
        Complex[] left = Fock.RandomSpinState(2, 2, 0, 0, 1);
        Complex[] right = Fock.RandomSpinState(3, 3, 1, 1, 2, complex: true);
        DensityMatrices whole = Fock.Rdms(10, 4, [.. from b in right from a in left select a * b]);
        DensityMatrices first = Fock.Rdms(4, 4, left);
        DensityMatrices second = Fock.Rdms(6, 4, right);
        static int[] InSecond(int[] modes) => Array.ConvertAll(modes, mode => mode - 4);
        for (int order = 2; order <= 4; order++)
        {
            foreach ((int[] a, int[] b) in AllPairs(V2RDM.Numerics.Combinations.Tuples(10, order)))
            {
                Complex expected = 0;
                if (a[^1] < 4 && b[^1] < 4)
                    expected = first.Cumulant(order)[a, b];
                if (a[0] >= 4 && b[0] >= 4)
                    expected = second.Cumulant(order)[InSecond(a), InSecond(b)];
                Near(expected, whole.Cumulant(order)[a, b]);
            }

            Assert.True(first.Cumulant(order).Norm() > 1e-3);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void SpinAndJBlocksGiveBackTheMatrix(int order)
    {
        DensityMatrices[] states =
        [
            Exact(RandomHamiltonian(3, 4, 1, OrbitalKind.SpinOrbitals, complex: true)).Rdms,
            Exact(AtomicShell.Create(1, [0.5, 0.25], 0.1, 4)).Rdms,
        ];
        foreach (DensityMatrices rdms in states)
        {
            ReducedDensityMatrix cumulant = rdms.Cumulant(order);
            IReadOnlyList<TensorComponent> components = rdms.Components(order, complete: true);
            var blocks = components
                .SelectMany(_ => components, (left, right) => cumulant.Block(left, right))
                .ToDictionary(block => (block.Left, block.Right));
            var rebuilt = ReducedDensityMatrix.FromBlocks(components, (left, right, row, column) =>
                blocks[(left, right)][row, column]
            );
            for (int at = 0; at < cumulant.Side * cumulant.Side; at++)
                Near(cumulant[at / cumulant.Side, at % cumulant.Side], rebuilt[at / cumulant.Side, at % cumulant.Side]);
            Near(Math.Pow(cumulant.Norm(), 2), blocks.Values.Sum(block => Math.Pow(block.Norm(), 2)), 1e-8);
        }
    }

    [Fact]
    public void OneCouplingPerRankCannotRebuildAMatrix() =>
        Assert.Throws<ArgumentException>(() =>
            ReducedDensityMatrix.FromBlocks(Exact(Data("h4_chain")).Rdms.Components(3), (_, _, _, _) => 0)
        );
}
