namespace V2RDM.Tests;

/// <summary>Seeded random problems with a point group.</summary>
internal static class Labelled
{
    /// <param name="parities">The irrep of each orbital, from 0. Its label is one more.</param>
    /// <param name="electrons">Their number.</param>
    /// <param name="seed">The seed.</param>
    public static Hamiltonian Hamiltonian(int[] parities, int electrons, int seed)
    {
        Hamiltonian plain = RandomHamiltonian(parities.Length, electrons, seed);
        var labels = new IrrepLabels(parities, Origin: 1);
        return new(plain.Kind, labels.Clean(plain.Integrals), plain.Constant, electrons)
        {
            Origin = new() { Irreps = labels },
        };
    }

    /// <summary>The electrons of a determinant in the orbitals that are odd under a character.</summary>
    public static int Count(int determinant, int[] parities, int character) =>
        Enumerable
            .Range(0, 2 * parities.Length)
            .Count(mode => (determinant >> mode & 1) == 1 && CountWindow.IsOdd(parities[mode / 2], character));

    /// <summary>The part of a state in some determinants, not normalised.</summary>
    public static Complex[] Part(Complex[] state, Predicate<int> isKept) =>
        [.. state.Select((amplitude, determinant) => isKept(determinant) ? amplitude : 0)];

    /// <summary>The normalised part of a state in one irrep.</summary>
    public static Complex[] InIrrep(Complex[] state, int[] parities, int parity)
    {
        bool HasIrrep(int determinant) =>
            Array.TrueForAll([1, 2, 4], bit => Count(determinant, parities, bit) % 2 == Math.Sign(parity & bit));
        Complex[] part = Part(state, HasIrrep);
        double norm = Math.Sqrt(Fock.Expect(part).Real);
        return Array.ConvertAll(part, amplitude => amplitude / norm);
    }
}
