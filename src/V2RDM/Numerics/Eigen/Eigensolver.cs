namespace V2RDM.Numerics;

/// <summary>
/// One worker's symmetric eigensolver, for matrices in <see cref="Packed"/> form. It owns its scratch memory,
/// and <see cref="Project"/> allocates nothing.
/// </summary>
internal abstract class Eigensolver : IDisposable
{
    /// <summary>
    /// From this size a matrix is reduced in two stages, which need less memory traffic and which threads can share.
    /// </summary>
    public const int TwoStageSize = 1000;

    /// <summary>From this size threads can share the work that follows the reduction.</summary>
    public const int SharedSize = 256;

    /// <summary>About what part of a projection is left to one thread when a team shares it.</summary>
    public static double SerialShare(int size) =>
        size < SharedSize ? 1
        : size < TwoStageSize ? 0.6
        : 0.25;

    /// <summary>Its scratch memory has five padded squares, of which a projection touches no more than four.</summary>
    public static double Bytes(double capacity) => 4 * sizeof(double) * Math.Pow(capacity + 32, 2);

    /// <param name="capacity">The side of the largest matrix.</param>
    /// <param name="width">Doubles in a vector; by default the processor's.</param>
    public static Eigensolver Create(int capacity, int width = 0) =>
        (width == 0 ? Simd.Width : width) switch
        {
            8 => new TridiagonalEigensolver<Lanes512>(capacity),
            4 => new TridiagonalEigensolver<Lanes256>(capacity),
            _ => new TridiagonalEigensolver<Lanes128>(capacity),
        };

    /// <summary>The eigenvalues of a symmetric matrix in ascending order, and its eigenvectors as rows.</summary>
    public static (double[] Values, Matrix Vectors) Decompose(Matrix symmetric)
    {
        if (symmetric.Rows == 0)
            return ([], new(0, 0));
        var packed = new double[Packed.Length(symmetric.Rows)];
        Packed.FromMatrix(symmetric, packed);
        using Eigensolver solver = Create(symmetric.Rows);
        return solver.Decompose(packed, symmetric.Rows);
    }

    /// <summary>The eigenvectors within each block, as rows at the block's places, and their eigenvalues.</summary>
    public static (Matrix Vectors, double[] Values) DecomposeByBlocks(Matrix symmetric, int[][] blocks)
    {
        var rotation = new Matrix(symmetric.Rows, symmetric.Rows);
        var all = new double[symmetric.Rows];
        foreach (int[] places in blocks)
        {
            (double[] values, Matrix vectors) = Decompose(symmetric.Gather(places));
            vectors.Scatter(places, rotation);
            for (int i = 0; i < places.Length; i++)
                all[places[i]] = values[i];
        }

        return (rotation, all);
    }

    /// <summary>
    /// Writes the nearest positive semidefinite matrix, to about 1e-12 of the norm. The spans must not overlap.
    /// The result is the same with and without a team.
    /// </summary>
    public abstract void Project(
        ReadOnlySpan<double> matrix,
        int size,
        Span<double> positivePart,
        WorkerTeam? team = null
    );

    /// <summary>A number just below the lowest eigenvalue, with the solver's own rounding allowed for.</summary>
    public abstract double LowestEigenvalue(ReadOnlySpan<double> matrix, int size);

    /// <summary>The eigenvalues in ascending order, and the eigenvectors as rows.</summary>
    public abstract (double[] Values, Matrix Vectors) Decompose(ReadOnlySpan<double> matrix, int size);

    public abstract void Dispose();
}
