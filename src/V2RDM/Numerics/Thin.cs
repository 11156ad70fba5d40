using System.Numerics;
using System.Runtime.CompilerServices;

namespace V2RDM.Numerics;

/// <summary>
/// Products of tall, thin matrices, cut into strips of rows that do not depend on the number of threads. The small
/// matrices beside them are always in double precision.
/// </summary>
internal sealed class Thin<T>(WorkerTeam team)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int StripRows = 384;

    private readonly MatrixBuffer<double> partials = new();
    private readonly Scratch[] scratch = [.. Enumerable.Range(0, team.Size).Select(_ => new Scratch())];

    /// <summary>Writes the product of the rows of one strip.</summary>
    private delegate void StripProduct(int first, int rows, Scratch scratch, Matrix part);

    /// <summary>Calls work(first row, rows) for each strip.</summary>
    public void ForEachStrip(int rows, Action<int, int> work) =>
        team.For(Simd.CountParts(rows, StripRows), (strip, _) =>
            work(strip * StripRows, Math.Min(StripRows, rows - strip * StripRows))
        );

    /// <summary>aᵀ b, as a new matrix.</summary>
    public Matrix Inner(Strided<T> a, Strided<T> b)
    {
        void MultiplyStrip(int first, int rows, Scratch own, Matrix part)
        {
            Strided<T> product = own.Product.Shape(part.Rows, part.Columns);
            Product.Assign(a.RowRange(first, rows).Transposed, b.RowRange(first, rows), product);
            Precision.Widen(product, part);
        }

        return SumStrips(a, b, MultiplyStrip);
    }

    /// <summary>aᵀ b, where that is known to be symmetric.</summary>
    public Matrix SymmetricInner(Strided<T> a, Strided<T> b)
    {
        void MultiplyStrip(int first, int rows, Scratch own, Matrix part)
        {
            Strided<T> product = own.Product.Shape(part.Rows, part.Columns);
            product.Clear();
            Product.AssignUpper(a.RowRange(first, rows).Transposed, b.RowRange(first, rows), product);
            Precision.Widen(product, part);
        }

        Matrix sum = SumStrips(a, b, MultiplyStrip);
        for (int i = 0; i < sum.Rows; i++)
        {
            for (int j = 0; j < i; j++)
                sum[i, j] = sum[j, i];
        }

        return sum;
    }

    /// <summary>aᵀ b, calculated in double precision.</summary>
    public Matrix PreciseInner(Strided<T> a, Strided<T> b)
    {
        void MultiplyStrip(int first, int rows, Scratch own, Matrix part)
        {
            // A part of the strip at a time, so that its copy stays in the cache.
            const int Rows = 128;
            part.Clear();
            for (int done = 0; done < rows; done += Rows)
            {
                int count = Math.Min(Rows, rows - done);
                Matrix left = own.Left.Shape(count, a.Columns);
                Matrix right = own.Right.Shape(count, b.Columns);
                Precision.Widen(a.RowRange(first + done, count), left);
                Precision.Widen(b.RowRange(first + done, count), right);
                Product.Add(left.Transposed, right, part);
            }
        }

        return typeof(T) == typeof(double) ? Inner(a, b) : SumStrips(a, b, MultiplyStrip);
    }

    /// <summary>c = a b, for a small b.</summary>
    public void Assign(Strided<T> a, Matrix b, Strided<T> c)
    {
        Strided<T> small = Precision.Rounded<T>(b);
        ForEachStrip(a.Rows, (first, rows) => Product.Assign(a.RowRange(first, rows), small, c.RowRange(first, rows)));
    }

    /// <summary>c += a b, for a small b.</summary>
    public void Add(Strided<T> a, Matrix b, Strided<T> c)
    {
        Strided<T> small = Precision.Rounded<T>(b);
        ForEachStrip(a.Rows, (first, rows) => Product.Add(a.RowRange(first, rows), small, c.RowRange(first, rows)));
    }

    /// <summary>target = source, with each of its columns multiplied by a factor.</summary>
    [MethodImpl(Simd.Hot)]
    public static void ScaleColumns(Strided<T> source, ReadOnlySpan<T> factors, Strided<T> target)
    {
        for (int row = 0; row < source.Rows; row++)
        {
            Span<T> from = source.Row(row);
            Span<T> to = target.Row(row);
            int j = 0;
            for (; j + Vector<T>.Count <= factors.Length; j += Vector<T>.Count)
                (new Vector<T>(from[j..]) * new Vector<T>(factors[j..])).CopyTo(to[j..]);
            for (; j < factors.Length; j++)
                to[j] = from[j] * factors[j];
        }
    }

    /// <summary>Divides each entry by the sum of a number for its row and one for its column.</summary>
    [MethodImpl(Simd.Hot)]
    public static void DivideBySums(Strided<T> matrix, ReadOnlySpan<double> ofRows, ReadOnlySpan<T> ofColumns)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            Span<T> x = matrix.Row(row);
            T own = T.CreateTruncating(ofRows[row]);
            int j = 0;
            for (; j + Vector<T>.Count <= x.Length; j += Vector<T>.Count)
                (new Vector<T>(x[j..]) / (new Vector<T>(ofColumns[j..]) + new Vector<T>(own))).CopyTo(x[j..]);
            for (; j < x.Length; j++)
                x[j] /= ofColumns[j] + own;
        }
    }

    /// <summary>The squared norm of each row, summed in double precision.</summary>
    [MethodImpl(Simd.Hot)]
    public static double[] RowSquares(Strided<T> matrix)
    {
        var squares = new double[matrix.Rows];
        for (int row = 0; row < squares.Length; row++)
            squares[row] = Precision.SumOfSquares(matrix.Row(row));
        return squares;
    }

    private Matrix SumStrips(Strided<T> a, Strided<T> b, StripProduct multiply)
    {
        var sum = new Matrix(a.Columns, b.Columns);
        int length = sum.Data.Length;
        int strips = length == 0 ? 0 : Simd.CountParts(a.Rows, StripRows);

        // One thread adds each part as it comes, which is the same order.
        bool isAlone = team.Size == 1;
        Matrix parts = partials.Shape((isAlone ? 1 : strips) * sum.Rows, sum.Columns);
        void AddPart(int place) =>
            Vectors.AddScaled(1, parts.Data.AsSpan(parts.Offset + place * length, length), sum.Data);
        void MultiplyStrip(int strip, int worker)
        {
            int first = strip * StripRows;
            Matrix part = parts.RowRange(isAlone ? 0 : strip * sum.Rows, sum.Rows);
            multiply(first, Math.Min(StripRows, a.Rows - first), scratch[worker], part);
            if (isAlone)
                AddPart(0);
        }

        team.For(strips, MultiplyStrip);
        for (int strip = 0; !isAlone && strip < strips; strip++)
            AddPart(strip);
        return sum;
    }

    private sealed class Scratch
    {
        public MatrixBuffer<T> Product { get; } = new();

        public MatrixBuffer<double> Left { get; } = new();

        public MatrixBuffer<double> Right { get; } = new();
    }
}
