using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>Takes the entries of a structured block, one at a time.</summary>
internal interface IEntrySink
{
    /// <summary>An entry on or above the diagonal.</summary>
    /// <param name="row">Its row.</param>
    /// <param name="column">Its column.</param>
    /// <param name="variables">Its variables, each once, with −1 for the constant.</param>
    /// <param name="values">Their coefficients.</param>
    void Take(int row, int column, ReadOnlySpan<int> variables, ReadOnlySpan<double> values);
}

/// <summary>
/// Writes out a row of a structured block, centred but not scaled, as affine functions of the variables.
/// </summary>
internal sealed class RowExpansion(StructuredBlocks structure)
{
    private const int MostVariables = 512;
    private const int None = -1;

    /// <summary>For each column, the newest of its terms.</summary>
    private readonly int[] heads = [.. Enumerable.Repeat(None, structure.Blocks.Max(block => block.Size))];
    private readonly int[] touched = new int[structure.Blocks.Max(block => block.Size)];
    private readonly int[] variables = new int[MostVariables];
    private readonly double[] values = new double[MostVariables];
    private readonly int[][] centredRows = Array.ConvertAll(structure.Blocks, block =>
        Enumerable.Range(0, block.Size).Where(row => block.Centring[row] >= 0).ToArray()
    );
    private readonly SparseRows entries = structure.Entries;
    private Term[] terms = new Term[1 << 12];
    private int termCount;
    private int touchedCount;

    /// <summary>Gives a sink the entries of a row, from the diagonal on, that are not identically zero.</summary>
    /// <param name="index">The block.</param>
    /// <param name="means">Those of its metric.</param>
    /// <param name="row">The row.</param>
    /// <param name="sink">The sink.</param>
    public void Expand<TSink>(int index, double[] means, int row, ref TSink sink)
        where TSink : struct, IEntrySink
    {
        StructuredBlock block = structure.Blocks[index];
        AddKernels(block, row);
        if (Array.IndexOf(block.BorderRows, row) < 0)
            AddTerm(row, None, -block.Shift);
        AddBorder(index, means, row);
        Emit(row, ref sink);
    }

    [MethodImpl(Simd.Hot)]
    private void AddKernels(StructuredBlock block, int row)
    {
        (int[] starts, int[] columns, double[] weights, _) = block.Spread;
        for (int link = block.Collect.Starts[row]; link < block.Collect.Starts[row + 1]; link++)
        {
            (KernelCopies term, int left, int copy) = block.Locate(block.Collect.Columns[link]);
            double weight = block.Collect.Values[link];
            int kernelStart = structure.KernelStarts[term.Kernel];
            for (int right = 0, other = term.First + copy; right < term.Side; right++, other += term.Copies)
            {
                for (int at = starts[other]; at < starts[other + 1]; at++)
                {
                    if (columns[at] < row)
                        continue;
                    double unpacked = left == right ? 1 : 1 / Packed.Root2;
                    AddEntry(
                        columns[at],
                        kernelStart + Packed.Index(term.Side, left, right),
                        unpacked * weight * weights[at]
                    );
                }
            }
        }
    }

    /// <summary>With F = P less the means, the centred border is F B′ᵀ + B′ Fᵀ, where B′ is the centred B.</summary>
    [MethodImpl(Simd.Hot)]
    private void AddBorder(int index, double[] means, int row)
    {
        StructuredBlock block = structure.Blocks[index];
        int ownPlace = Array.IndexOf(block.BorderRows, row);
        int place = ownPlace >= 0 ? ownPlace : block.Centring[row];
        double pick = ownPlace >= 0 ? 1 : -means[row];
        for (int column = row; place >= 0 && column < block.Size; column++)
            AddCentred(index, means, column, place, column, pick);
        for (int other = 0; other < block.BorderRows.Length; other++)
        {
            if (block.BorderRows[other] >= row)
                AddCentred(index, means, row, other, block.BorderRows[other], 1);
        }

        foreach (int column in centredRows[index])
        {
            if (column >= row)
                AddCentred(index, means, row, block.Centring[column], column, -means[column]);
        }
    }

    /// <summary>Adds weight · B′(row, place) to a column.</summary>
    [MethodImpl(Simd.Inline)]
    private void AddCentred(int index, double[] means, int row, int place, int column, double weight)
    {
        StructuredBlock block = structure.Blocks[index];
        int first = structure.BorderStarts[index] + place;
        int width = block.BorderRows.Length;
        AddEntry(column, first + row * width, weight);
        if (block.Centring[row] >= 0)
            AddEntry(column, first + block.BorderRows[block.Centring[row]] * width, -means[row] * weight);
    }

    [MethodImpl(Simd.Inline)]
    private void AddEntry(int column, int entry, double weight)
    {
        for (int at = entries.Starts[entry]; at < entries.Starts[entry + 1]; at++)
            AddTerm(column, entries.Columns[at], weight * entries.Values[at]);
        if (entries.Constants[entry] != 0)
            AddTerm(column, None, weight * entries.Constants[entry]);
    }

    [MethodImpl(Simd.Inline)]
    private void AddTerm(int column, int variable, double value)
    {
        if (termCount == terms.Length)
            Array.Resize(ref terms, 2 * termCount);
        if (heads[column] == None)
            touched[touchedCount++] = column;
        terms[termCount] = new(variable, heads[column], value);
        heads[column] = termCount++;
    }

    [MethodImpl(Simd.Hot)]
    private void Emit<TSink>(int row, ref TSink sink)
        where TSink : struct, IEntrySink
    {
        foreach (int column in touched.AsSpan(0, touchedCount))
        {
            int count = 0;
            for (int at = heads[column]; at != None; at = terms[at].Earlier)
            {
                Term term = terms[at];
                int slot = 0;
                while (slot < count && variables[slot] != term.Variable)
                    slot++;
                if (slot == count)
                {
                    variables[count] = term.Variable;
                    values[count++] = 0;
                }

                values[slot] += term.Value;
            }

            heads[column] = None;
            sink.Take(row, column, variables.AsSpan(0, count), values.AsSpan(0, count));
        }

        termCount = 0;
        touchedCount = 0;
    }

    /// <summary>One term of an entry, in a chain with the earlier ones of its column.</summary>
    private readonly record struct Term(int Variable, int Earlier, double Value);
}
