using System.Runtime.InteropServices;

namespace V2RDM.Benchmarks;

/// <summary>
/// The projection as a C++ solver does it: dsyevd, then dsyrk over the smaller side of the spectrum, on one thread.
/// </summary>
internal sealed unsafe partial class OpenBlasProjection
{
    private const string Library = "libopenblas.so.0";

    private readonly int n;
    private readonly double[] vectors;
    private readonly double[] values;
    private readonly double[] work;
    private readonly int[] integerWork;

    public OpenBlasProjection(int size)
    {
        SetThreads(1);
        n = size;
        vectors = new double[size * size];
        values = new double[size];
        work = new double[1 + 70 * size + 2 * size * size];
        integerWork = new int[3 + 5 * size];
    }

    /// <summary>Both matrices are full; one triangle of the result is written.</summary>
    public void Project(double[] matrix, double[] result)
    {
        matrix.CopyTo(vectors, 0);
        int size = n;
        int workLength = work.Length;
        int integerLength = integerWork.Length;
        int info = 0;
        byte wantVectors = (byte)'V';
        byte lower = (byte)'L';
        byte plain = (byte)'N';
        fixed (
            double* a = vectors,
                w = values,
                scratch = work,
                c = result
        )
        fixed (int* integers = integerWork)
        {
            Dsyevd(&wantVectors, &lower, &size, a, &size, w, scratch, &workLength, integers, &integerLength, &info);
            if (info != 0)
                throw new ArithmeticException("dsyevd failed.");
            int negative = 0;
            while (negative < n && w[negative] < 0)
                negative++;
            (int first, int count, double one, double kept) =
                negative < n - negative ? (0, negative, 1.0, 1.0) : (negative, n - negative, 1.0, 0.0);
            for (int k = first; k < first + count; k++)
                Numerics.Vectors.Scale(Math.Sqrt(Math.Abs(w[k])), vectors.AsSpan(k * n, n), vectors.AsSpan(k * n));
            if (kept != 0)
                matrix.CopyTo(result, 0);
            Dsyrk(&lower, &plain, &size, &count, &one, a + first * n, &size, &kept, c, &size);
        }
    }

    [LibraryImport(Library, EntryPoint = "openblas_set_num_threads")]
    private static partial void SetThreads(int count);

    [LibraryImport(Library, EntryPoint = "dsyevd_")]
    private static partial void Dsyevd(
        byte* job,
        byte* triangle,
        int* n,
        double* a,
        int* stride,
        double* values,
        double* work,
        int* workLength,
        int* integers,
        int* integerLength,
        int* info
    );

    [LibraryImport(Library, EntryPoint = "dsyrk_")]
    private static partial void Dsyrk(
        byte* triangle,
        byte* transpose,
        int* n,
        int* k,
        double* alpha,
        double* a,
        int* aStride,
        double* beta,
        double* c,
        int* cStride
    );
}
