namespace V2RDM.Numerics;

/// <summary>
/// A row-major tensor with sides of any length. Its operations name the indices by letters, as an equation does.
/// </summary>
internal sealed class DenseTensor(double[] data, params int[] shape)
{
    public double[] Data => data;

    public int[] Shape => shape;

    public static DenseTensor Zero(params int[] shape) => new(new double[LengthOf(shape)], shape);

    public static DenseTensor Of(Matrix matrix) => new(matrix.Copy().Data, matrix.Rows, matrix.Columns);

    /// <summary>
    /// The product of two tensors, summed over the indices that they share: "ik,kj->ij" is that of two matrices.
    /// </summary>
    public static DenseTensor Contract(string equation, DenseTensor left, DenseTensor right, WorkerTeam? team = null)
    {
        string[] names = equation.Split([",", "->"], StringSplitOptions.None);
        string summed = string.Concat(names[0].Intersect(names[1]));
        string rows = string.Concat(names[0].Except(summed));
        string columns = string.Concat(names[1].Except(summed));
        DenseTensor first = left.Permute($"{names[0]}->{rows}{summed}");
        DenseTensor second = right.Permute($"{names[1]}->{summed}{columns}");

        Matrix product = Product.Of(first.AsMatrix(rows.Length), second.AsMatrix(summed.Length), team);
        int[] sides = [.. first.Shape[..rows.Length], .. second.Shape[summed.Length..]];
        return new DenseTensor(product.Data, sides).Permute($"{rows}{columns}->{names[2]}");
    }

    public ref double this[params ReadOnlySpan<int> indices]
    {
        get
        {
            int at = 0;
            for (int k = 0; k < shape.Length; k++)
                at = at * shape[k] + indices[k];
            return ref data[at];
        }
    }

    /// <summary>A view whose rows run over the first so many indices, and whose columns over the rest.</summary>
    public Matrix AsMatrix(int rowIndices) =>
        Matrix.Over(data, LengthOf(shape[..rowIndices]), LengthOf(shape[rowIndices..]));

    /// <summary>With its indices in another order: "ij->ji" transposes. It is this tensor if none moves.</summary>
    public DenseTensor Permute(string equation)
    {
        string[] names = equation.Split("->");
        if (names[0] == names[1])
            return this;
        int[] sources = [.. names[1].Select(name => names[0].IndexOf(name, StringComparison.Ordinal))];
        int[] strides = Strides();
        return Gather(0, Array.ConvertAll(sources, k => shape[k]), Array.ConvertAll(sources, k => strides[k]));
    }

    /// <summary>A copy of a range of each index.</summary>
    public DenseTensor Part(params Range[] ranges)
    {
        int[] strides = Strides();
        var sides = new int[shape.Length];
        int offset = 0;
        for (int k = 0; k < shape.Length; k++)
        {
            (int first, sides[k]) = ranges[k].GetOffsetAndLength(shape[k]);
            offset += first * strides[k];
        }

        return Gather(offset, sides, strides);
    }

    /// <summary>A copy with one index held at a value, and left out.</summary>
    public DenseTensor At(int index, int value)
    {
        int[] strides = Strides();
        int[] Without(int[] list) => [.. list[..index], .. list[(index + 1)..]];
        return Gather(value * strides[index], Without(shape), Without(strides));
    }

    /// <summary>This plus a multiple of another of the same shape, as a new tensor.</summary>
    public DenseTensor Plus(DenseTensor other, double factor = 1)
    {
        DenseTensor sum = Zero(shape);
        Vectors.MultiplyAdd(factor, other.Data, data, sum.Data);
        return sum;
    }

    private static int LengthOf(int[] sides) => sides.Aggregate(1, (length, side) => checked(length * side));

    private int[] Strides() => [.. Enumerable.Range(1, shape.Length).Select(k => LengthOf(shape[k..]))];

    private DenseTensor Gather(int offset, int[] sides, int[] strides)
    {
        DenseTensor result = Zero(sides);
        if (result.Data.Length > 0)
            Gather(offset, sides, strides, result.Data);
        return result;
    }

    private void Gather(int offset, ReadOnlySpan<int> sides, ReadOnlySpan<int> strides, Span<double> target)
    {
        int stride = strides[0];
        if (sides.Length > 1)
        {
            int length = target.Length / sides[0];
            for (int i = 0; i < sides[0]; i++)
                Gather(offset + i * stride, sides[1..], strides[1..], target.Slice(i * length, length));
            return;
        }

        for (int i = 0; i < target.Length; i++)
            target[i] = data[offset + i * stride];
    }
}
