using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>Splits variables into pieces, such that every row joined lies within one piece.</summary>
internal sealed class Partition
{
    /// <summary>A forest in which each variable points to a lower one of its piece, and the lowest to itself.</summary>
    private readonly int[] parents;

    public Partition(int variables)
    {
        parents = new int[variables];
        for (int i = 0; i < variables; i++)
            parents[i] = i;
    }

    public void Join(SparseRows rows)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            int first = rows.Starts[row];
            for (int at = first + 1; at < rows.Starts[row + 1]; at++)
                Join(rows.Columns[first], rows.Columns[at]);
        }
    }

    [MethodImpl(Simd.Inline)]
    public void Join(int first, int second)
    {
        int a = Root(first);
        int b = Root(second);
        parents[Math.Max(a, b)] = Math.Min(a, b);
    }

    /// <summary>The piece of each variable, numbered in order of first appearance, and the number of pieces.</summary>
    public (int[] PieceOf, int Count) Pieces()
    {
        var pieceOf = new int[parents.Length];
        int count = 0;
        for (int i = 0; i < parents.Length; i++)
            pieceOf[i] = parents[i] == i ? count++ : pieceOf[parents[i]];
        return (pieceOf, count);
    }

    [MethodImpl(Simd.Inline)]
    private int Root(int i)
    {
        while (parents[i] != i)
        {
            parents[i] = parents[parents[i]];
            i = parents[i];
        }

        return i;
    }
}
