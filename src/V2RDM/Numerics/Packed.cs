using System.Numerics;
using System.Runtime.CompilerServices;

namespace V2RDM.Numerics;

/// <summary>
/// The packed form of a symmetric matrix: its upper triangle row by row, off-diagonal entries times √2,
/// so that the dot product of two packed matrices is the trace of their product.
/// </summary>
internal static class Packed
{
    public const double Root2 = 1.4142135623730951;

    public static int Length(int size) => (int)((long)size * (size + 1) / 2);

    /// <summary>The place of entry (row, column), in either order.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Index(int size, int row, int column)
    {
        int low = Math.Min(row, column);
        int high = Math.Max(row, column);
        return (int)((long)low * (2 * size - low - 1) / 2) + high;
    }

    /// <summary>The factor between a packed entry and the matrix entry.</summary>
    public static double Weight(int row, int column) => row == column ? 1 : Root2;

    public static Matrix ToMatrix(ReadOnlySpan<double> packed, int size)
    {
        var result = new Matrix(size, size);
        Unpack(packed, result);
        return result;
    }

    public static void Unpack<T>(ReadOnlySpan<double> packed, Strided<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0, at = 0; i < matrix.Rows; i++)
        {
            matrix[i, i] = T.CreateTruncating(packed[at++]);
            for (int j = i + 1; j < matrix.Rows; j++)
                matrix[i, j] = matrix[j, i] = T.CreateTruncating(packed[at++] * (1 / Root2));
        }
    }

    /// <summary>Packs the upper triangle of a row-major matrix, or of its first rows.</summary>
    public static void FromMatrix(Matrix matrix, Span<double> packed)
    {
        for (int i = 0, at = 0; i < matrix.Rows; at += matrix.Columns - i, i++)
        {
            Vectors.Scale(Root2, matrix.Row(i)[i..], packed[at..]);
            packed[at] = matrix[i, i];
        }
    }

    /// <summary>Writes d(i) d(j) at the place of each entry (i, j), without the factor √2.</summary>
    public static void OuterProduct(ReadOnlySpan<double> d, Span<double> packed)
    {
        for (int i = 0, at = 0; i < d.Length; at += d.Length - i, i++)
            Vectors.Scale(d[i], d[i..], packed[at..]);
    }

    /// <summary>A → diag(d) A diag(d).</summary>
    public static void MultiplyRowsAndColumns(Span<double> packed, ReadOnlySpan<double> d)
    {
        for (int i = 0, at = 0; i < d.Length; i++)
        {
            for (int j = i; j < d.Length; j++, at++)
                packed[at] *= d[i] * d[j];
        }
    }

    /// <summary>A → diag(d)⁻¹ A diag(d)⁻¹.</summary>
    public static void DivideRowsAndColumns(Span<double> packed, ReadOnlySpan<double> d)
    {
        for (int i = 0, at = 0; i < d.Length; i++)
        {
            for (int j = i; j < d.Length; j++, at++)
                packed[at] /= d[i] * d[j];
        }
    }

    /// <summary>The Euclidean norm of each row of the full matrix.</summary>
    public static double[] RowNorms(ReadOnlySpan<double> packed, int size)
    {
        // Until its turn comes, a row's place holds the sum over the entries left of its diagonal.
        var norms = new double[size];
        for (int i = 0, at = 0; i < size; i++)
        {
            double sum = norms[i] + packed[at] * packed[at];
            at++;
            for (int j = i + 1; j < size; j++, at++)
            {
                double square = 0.5 * packed[at] * packed[at];
                sum += square;
                norms[j] += square;
            }

            norms[i] = Math.Sqrt(sum);
        }

        return norms;
    }

    public static double Trace(ReadOnlySpan<double> packed, int size)
    {
        double trace = 0;
        for (int i = 0, at = 0; i < size; at += size - i, i++)
            trace += packed[at];
        return trace;
    }
}
