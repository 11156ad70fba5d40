using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>Splits variables into pieces, such that every row joined lies within one piece.</summary>
internal sealed class Partition
{
    private readonly int[] parents;

    public Partition(int variables)
    {
        parents = new int[variables];
        for (int i = 0; i < variables; i++)
            parents[i] = i;
    }

    /// <summary>
    /// Lists items by key: those of key k are Items[Starts[k] .. Starts[k + 1]], ascending. Negative keys are left out.
    /// </summary>
    public static (int[] Starts, int[] Items) Group(ReadOnlySpan<int> keys, int keyCount)
    {
        var starts = new int[keyCount + 1];
        foreach (int key in keys)
        {
            if (key >= 0)
                starts[key]++;
        }

        for (int key = 0; key < keyCount; key++)
            starts[key + 1] += starts[key];
        var items = new int[starts[keyCount]];
        for (int item = keys.Length - 1; item >= 0; item--)
        {
            if (keys[item] >= 0)
                items[--starts[keys[item]]] = item;
        }

        return (starts, items);
    }

    public void Join(SparseRows rows)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            for (int first = rows.Starts[row], at = first + 1; at < rows.Starts[row + 1]; at++)
            {
                int a = Root(rows.Columns[first]);
                int b = Root(rows.Columns[at]);
                parents[Math.Max(a, b)] = Math.Min(a, b);
            }
        }
    }

    /// <summary>The piece of each variable, numbered in order of first appearance, and the number of pieces.</summary>
    public (int[] PieceOf, int Count) Pieces()
    {
        int[] pieceOf = new int[parents.Length];
        int count = 0;
        for (int i = 0; i < parents.Length; i++)
            pieceOf[i] = parents[i] == i ? count++ : pieceOf[parents[i]];
        return (pieceOf, count);
    }

    [MethodImpl(Simd.Inline)]
    private int Root(int i)
    {
        while (parents[i] != i)
            i = parents[i] = parents[parents[i]];
        return i;
    }
}
