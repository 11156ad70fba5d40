using System.Runtime.InteropServices;
using V2RDM.Hamiltonians;

namespace V2RDM.Formats;

/// <summary>
/// The pairs (ij| that occur in the records. Orbitals of different spin never form one, and in a molecule any two of
/// the same spin do, since their exchange integral is positive. So the pairs show how a file tells spin.
/// </summary>
internal sealed class OrbitalPairs
{
    private readonly bool[,] occurs;

    /// <param name="records">The records.</param>
    /// <param name="size">No index is above this.</param>
    public OrbitalPairs(List<FcidumpRecord> records, int size)
    {
        Size = size;
        occurs = new bool[size + 1, size + 1];
        foreach (ref readonly FcidumpRecord record in CollectionsMarshal.AsSpan(records))
        {
            if (Math.Abs(record.Real) + Math.Abs(record.Imaginary) <= IntegralArrays.Noise)
                continue;
            occurs[record.I, record.J] = true;
            occurs[record.K, record.L] = true;
        }
    }

    public int Size { get; }

    /// <summary>Whether no pair joins the two spins.</summary>
    /// <param name="isBeta">The spin of an index, from 1.</param>
    public bool KeepApart(Func<int, bool> isBeta) => Size % 2 == 0 && Share(isBeta, sameSpin: false) == 0;

    /// <summary>Whether so many pairs join the two spins that it cannot be a matter of a few wrong lines.</summary>
    public bool Ignore(Func<int, bool> isBeta)
    {
        double across = Share(isBeta, sameSpin: false);
        return Size == 1 || (across > 0 && across >= Share(isBeta, sameSpin: true) / 2);
    }

    /// <summary>The share of the pairs of one spin, or of both, that occur.</summary>
    private double Share(Func<int, bool> isBeta, bool sameSpin)
    {
        int possible = 0;
        int found = 0;
        for (int i = 1; i <= Size; i++)
        {
            for (int j = 1; j < i; j++)
            {
                if ((isBeta(i) == isBeta(j)) != sameSpin)
                    continue;
                possible++;
                found += occurs[i, j] || occurs[j, i] ? 1 : 0;
            }
        }

        return found / Math.Max(1.0, possible);
    }
}
