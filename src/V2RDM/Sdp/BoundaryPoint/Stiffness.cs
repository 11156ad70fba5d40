using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The part H = Pᵀ N P of the matrix of an <see cref="AffineProjection"/> that is not given as rows of L. It is only
/// ever formed for one chunk at a time.
/// </summary>
/// <param name="normal">N, which is symmetric.</param>
/// <param name="elements">P.</param>
internal sealed class Stiffness(SparseRows normal, Elements elements)
{
    /// <summary>Joins the variables that meet in H, and adds about the length of its rows to their degrees.</summary>
    public void Link(Partition partition, int[] degrees)
    {
        if (elements.ByElement is not { } map)
        {
            partition.Join(normal);
            for (int variable = 0; variable < normal.Count; variable++)
                degrees[variable] += normal.ColumnsOf(variable).Length;
            return;
        }

        partition.Join(map);
        for (int element = 0; element < normal.Count; element++)
        {
            ReadOnlySpan<int> own = map.ColumnsOf(element);
            ReadOnlySpan<int> others = normal.ColumnsOf(element);
            foreach (int other in others)
                partition.Join(own[0], map.ColumnsOf(other)[0]);
            foreach (int variable in own)
                degrees[variable] += others.Length;
        }
    }

    /// <summary>The lower triangle of H among the variables of a chunk.</summary>
    /// <param name="variables">Those, in their order.</param>
    /// <param name="placeInChunk">The place of each variable of the program in its own chunk.</param>
    public SparseRows Triangle(int[] variables, int[] placeInChunk)
    {
        var builder = new SparseRowsBuilder(variables.Length, 4 * variables.Length);
        var sums = new double[variables.Length];
        var met = new List<int>();
        foreach ((int row, int variable) in variables.Index())
        {
            if (elements.ByElement is null)
                CopyRow(variable, placeInChunk, builder);
            else
                SumRow(variable, placeInChunk, sums, met);
            foreach (int column in met)
            {
                // A sum that has passed through zero is listed twice.
                if (column <= row && sums[column] != 0)
                    builder.Add(column, sums[column]);
                sums[column] = 0;
            }

            met.Clear();
            builder.EndRow();
        }

        return builder.Build();
    }

    private void CopyRow(int variable, int[] placeInChunk, SparseRowsBuilder builder)
    {
        for (int at = normal.Starts[variable]; at < normal.Starts[variable + 1]; at++)
        {
            int column = placeInChunk[normal.Columns[at]];
            if (column <= placeInChunk[variable])
                builder.Add(column, normal.Values[at]);
        }
    }

    /// <summary>Adds a row of Pᵀ N P to the sums, and lists the columns that it meets.</summary>
    [MethodImpl(Simd.Hot)]
    private void SumRow(int variable, int[] placeInChunk, double[] sums, List<int> met)
    {
        SparseRows left = elements.ByVariable!;
        (int[] starts, int[] columns, double[] values, _) = elements.ByElement!;
        for (int a = left.Starts[variable]; a < left.Starts[variable + 1]; a++)
        {
            ReadOnlySpan<int> others = normal.ColumnsOf(left.Columns[a]);
            ReadOnlySpan<double> couplings = normal.ValuesOf(left.Columns[a]);
            for (int b = 0; b < others.Length; b++)
            {
                double weight = left.Values[a] * couplings[b];
                for (int at = starts[others[b]], end = starts[others[b] + 1]; at < end; at++)
                {
                    int column = placeInChunk[columns[at]];
                    if (sums[column] == 0)
                        met.Add(column);
                    sums[column] += weight * values[at];
                }
            }
        }
    }
}
