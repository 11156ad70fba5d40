using System.Numerics;

namespace V2RDM.Numerics;

/// <summary>
/// Dense matrix products. Factors may have any strides; the destination is row-major and overlaps neither.
/// </summary>
internal static class Product
{
    /// <summary>Rows in one thread's share of a product.</summary>
    public const int StripRows = 96;

    [ThreadStatic]
    private static (long Single, long Double) operations;

    /// <summary>The floating-point operations of this thread's products so far, by precision, for the benchmarks.</summary>
    public static (long Single, long Double) Operations => operations;

    /// <summary>c = factor · a b.</summary>
    public static void Assign<T>(in Strided<T> a, in Strided<T> b, in Strided<T> c, double factor = 1)
        where T : unmanaged, IFloatingPointIeee754<T> => Run(factor, a, b, c, add: false, upper: false);

    /// <summary>c += factor · a b.</summary>
    public static void Add<T>(in Strided<T> a, in Strided<T> b, in Strided<T> c, double factor = 1)
        where T : unmanaged, IFloatingPointIeee754<T> => Run(factor, a, b, c, add: true, upper: false);

    /// <summary>The upper triangle of c = a b. What lies below the diagonal is left undefined.</summary>
    public static void AssignUpper<T>(in Strided<T> a, in Strided<T> b, in Strided<T> c)
        where T : unmanaged, IFloatingPointIeee754<T> => Run(1, a, b, c, add: false, upper: true);

    /// <summary>The upper triangle of c += factor · a b. What lies below the diagonal is left undefined.</summary>
    public static void AddUpper<T>(in Strided<T> a, in Strided<T> b, in Strided<T> c, double factor = 1)
        where T : unmanaged, IFloatingPointIeee754<T> => Run(factor, a, b, c, add: true, upper: true);

    /// <summary>a b, as a new matrix.</summary>
    public static Matrix Of(Matrix a, Matrix b, WorkerTeam? team = null)
    {
        const int Rows = 2 * StripRows;
        var c = new Matrix(a.Rows, b.Columns);
        void MultiplyStrip(int strip, int worker)
        {
            int first = strip * Rows;
            int rows = Math.Min(Rows, a.Rows - first);
            Assign(a.Slice(first, 0, rows, a.Columns), b, c.Slice(first, 0, rows, c.Columns));
        }

        team ??= WorkerTeam.Serial;
        team.For(Simd.CountParts(a.Rows, Rows), MultiplyStrip);
        return c;
    }

    /// <summary>t m tᵀ, as a new matrix.</summary>
    public static Matrix Congruence(Matrix t, Matrix m) => Of(Of(t, m), t.Transposed);

    private static void Run<T>(double factor, in Strided<T> a, in Strided<T> b, in Strided<T> c, bool add, bool upper)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (a.Rows != c.Rows || b.Columns != c.Columns || a.Columns != b.Rows || c.ColumnStride != 1)
            throw new ArgumentException("The shapes of a matrix product do not match.");
        if (c.Rows == 0 || c.Columns == 0)
            return;
        if (a.Columns == 0)
        {
            if (!add)
                c.Clear();
            return;
        }

        long skipped = upper ? (long)c.Rows * (c.Rows - 1) / 2 : 0;
        ref long count = ref typeof(T) == typeof(double) ? ref operations.Double : ref operations.Single;
        count += 2 * ((long)c.Rows * c.Columns - skipped) * a.Columns;

        // The kernel is unchecked, so touch the far corners here.
        _ = (a[a.Rows - 1, a.Columns - 1], b[b.Rows - 1, b.Columns - 1], c[c.Rows - 1, c.Columns - 1]);
        if (typeof(T) == typeof(double))
            InDouble(
                factor,
                Precision.Same<T, double>(a),
                Precision.Same<T, double>(b),
                Precision.Same<T, double>(c),
                add,
                upper
            );
        else
            InSingle(
                (float)factor,
                Precision.Same<T, float>(a),
                Precision.Same<T, float>(b),
                Precision.Same<T, float>(c),
                add,
                upper
            );
    }

    private static void InDouble(double factor, in Matrix a, in Matrix b, in Matrix c, bool add, bool upper)
    {
        if (Simd.Width == 8)
            ProductKernel<Lanes512, double>.Multiply(factor, a, b, c, add, upper);
        else if (Simd.Width == 4)
            ProductKernel<Lanes256, double>.Multiply(factor, a, b, c, add, upper);
        else
            ProductKernel<Lanes128, double>.Multiply(factor, a, b, c, add, upper);
    }

    private static void InSingle(
        float factor,
        in Strided<float> a,
        in Strided<float> b,
        in Strided<float> c,
        bool add,
        bool upper
    )
    {
        if (Simd.Width == 8)
            ProductKernel<Singles512, float>.Multiply(factor, a, b, c, add, upper);
        else if (Simd.Width == 4)
            ProductKernel<Singles256, float>.Multiply(factor, a, b, c, add, upper);
        else
            ProductKernel<Singles128, float>.Multiply(factor, a, b, c, add, upper);
    }
}
