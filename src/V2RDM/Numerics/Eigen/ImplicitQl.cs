using System.Runtime.CompilerServices;

namespace V2RDM.Numerics;

/// <summary>
/// All eigenpairs of a tridiagonal matrix of norm at most 1 by QL steps with Wilkinson's shift. It is slower than
/// inverse iteration, and its vectors are orthogonal whatever the spectrum.
/// </summary>
internal static unsafe class ImplicitQl<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// Leaves the eigenvalues, unsorted, in <paramref name="d"/> and the eigenvectors in the rows of
    /// <paramref name="vectors"/>, whose stride is whole cache lines. Destroys the off-diagonal <paramref name="e"/>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Solve(double* d, double* e, int n, double* vectors, int stride)
    {
        new Span<double>(vectors, n * stride).Clear();
        for (int i = 0; i < n; i++)
            vectors[i * stride + i] = 1;
        for (int top = 0, sweeps = 0; top < n; sweeps++)
        {
            int bottom = top;
            while (bottom < n - 1 && Math.Abs(e[bottom]) > 2e-16)
                bottom++;
            if (bottom == top)
            {
                top++;
                continue;
            }

            if (sweeps > 60 * n)
                throw new ArithmeticException("The eigenvalue iteration did not converge.");

            // The shift is the eigenvalue of the leading 2 by 2 block that lies nearer to its first entry.
            double half = (d[top + 1] - d[top]) / 2;
            double root = Math.Sqrt(half * half + e[top] * e[top]);
            double shift = d[top] - e[top] * e[top] / (half + Math.CopySign(root, half));

            // Rotating rows i and i + 1 folds the bulge into its neighbour, and makes a new one a row higher.
            double kept = d[bottom] - shift;
            double bulge = e[bottom - 1];
            for (int i = bottom - 1; i >= top; i--)
            {
                double radius = Math.Sqrt(kept * kept + bulge * bulge);
                (double c, double s) = radius > 1e-150 ? (kept / radius, bulge / radius) : (1.0, 0.0);
                if (i < bottom - 1)
                    e[i + 1] = c * kept + s * bulge;
                double t = (d[i] - d[i + 1]) * s + 2 * c * e[i];
                d[i + 1] += s * t;
                d[i] -= s * t;
                e[i] = c * t - e[i];
                kept = e[i];
                if (i > top)
                {
                    bulge = s * e[i - 1];
                    e[i - 1] *= c;
                }

                RotateRows(vectors + i * stride, stride, n, c, s);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void RotateRows(double* upperRow, int stride, int length, double c, double s)
    {
        T cosine = T.Broadcast(c);
        T sine = T.Broadcast(s);
        for (double* x = upperRow, end = x + length; x < end; x += T.Count)
        {
            T upper = T.Load(x);
            T lower = T.Load(x + stride);
            T.Store(x, cosine * upper - sine * lower);
            T.Store(x + stride, T.MultiplyAdd(sine, upper, cosine * lower));
        }
    }
}
