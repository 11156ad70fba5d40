using V2RDM.Hamiltonians;

namespace V2RDM.Fci;

/// <summary>
/// The determinants of one irrep: an α string followed by a β string. A vector holds, for each α class, a row-major
/// matrix of α by β strings. Where spin is not conserved every electron is in the α string.
/// </summary>
internal sealed class DeterminantSpace
{
    public DeterminantSpace(StringSpace alpha, StringSpace beta, Irrep irrep)
    {
        Alpha = alpha;
        Beta = beta;
        Irrep = irrep;
        Partners = Array.ConvertAll(alpha.Irreps, own => beta.ClassOf(irrep - own));
        Offsets = new int[Partners.Length + 1];
        for (int a = 0; a < Partners.Length; a++)
            Offsets[a + 1] = checked(Offsets[a] + alpha.SizeOf(a) * Width(a));
    }

    public StringSpace Alpha { get; }

    public StringSpace Beta { get; }

    public Irrep Irrep { get; }

    /// <summary>The β class that goes with each α class, or −1.</summary>
    public int[] Partners { get; }

    public int[] Offsets { get; }

    public int Dimension => Offsets[^1];

    public int Width(int alphaClass) => Partners[alphaClass] < 0 ? 0 : Beta.SizeOf(Partners[alphaClass]);

    /// <summary>Calls visit(index, place of the α string, place of the β string) for every determinant.</summary>
    public void ForEach(Action<int, int, int> visit)
    {
        for (int a = 0, index = 0; a < Partners.Length; a++)
        {
            for (int i = Alpha.Starts[a]; i < Alpha.Starts[a + 1]; i++)
            {
                for (int j = 0, width = Width(a); j < width; j++)
                    visit(index++, i, Beta.Starts[Partners[a]] + j);
            }
        }
    }

    /// <summary>The modes that the first determinant fills.</summary>
    public int[] FirstModes()
    {
        int alphaClass = Array.FindIndex(Offsets, offset => offset > 0) - 1;
        ulong alphaMask = Alpha.Masks[Alpha.Starts[alphaClass]];
        ulong betaMask = Beta.Masks[Beta.Starts[Partners[alphaClass]]];
        return [.. StringSpace.ModesOf(alphaMask, Alpha.Modes), .. StringSpace.ModesOf(betaMask, Beta.Modes)];
    }
}
