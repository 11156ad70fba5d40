using System.Runtime.CompilerServices;

namespace V2RDM.Numerics;

/// <summary>
/// Tridiagonalises, finds the eigenpairs on the smaller side of zero by bisection and inverse iteration, checks them,
/// and carries them back. Pairs that fail the check are found again by <see cref="ImplicitQl{T}"/>.
/// </summary>
internal sealed unsafe class TridiagonalEigensolver<T> : Eigensolver
    where T : unmanaged, ILanes<T>
{
    /// <summary>The largest residual of an accepted eigenvector, relative to the norm.</summary>
    private const double ResidualLimit = 20 * Sturm<T>.Resolution;

    private readonly Arena arena;
    private readonly Reflectors<T> reflectors;
    private readonly BandReduction<T> bandReduction = new();
    private readonly Action<int, int> findPanel;
    private readonly Action<int, int> carryBackBundle;
    private readonly Action<int, int> multiplyStrip;

    // The matrix at hand: its side, the length of a padded row, and the factor by which it was scaled down.
    private int n;
    private int stride;
    private double norm;

    /// <summary>An n by n work space: for the reduction, then for QL's rotations, then for Σ v vᵀ.</summary>
    private double* work;

    // The tridiagonal form, with the squares that the Sturm sequence needs.
    private double* diagonal;
    private double* offDiagonal;
    private double* squares;

    // The wanted eigenpairs: their number, the values from bisection, the refined ones, and the vectors in panels.
    private int count;
    private double* shifts;
    private double* values;
    private double* panels;

    // Inverse iteration's factors for each panel, and whether this is its first round.
    private double* factors;
    private int factorStride;
    private bool restart;

    // The eigenvectors once they are carried back, and the length that each is given.
    private double* vectorRows;
    private double* lengths;

    public TridiagonalEigensolver(int capacity)
    {
        int side = Simd.RoundUp(capacity, 16) + 16;
        int scratchLength = checked(5 * side * side + 200 * side + 4096);
        int groups = side / 4;
        if (capacity >= TwoStageSize)
        {
            scratchLength = checked(scratchLength + BulgeChasing<T>.ScratchLength(capacity));
            groups += BulgeChasing<T>.GroupCount(capacity);
        }

        arena = new Arena(scratchLength);
        reflectors = new Reflectors<T>(groups);
        findPanel = FindPanel;
        carryBackBundle = CarryBackBundle;
        multiplyStrip = MultiplyStrip;
    }

    private static int Panel => InverseIteration<T>.Panel;

    /// <summary>
    /// Panels carried back together. They should fill half the second-level cache, once the reflections no longer fit
    /// in it.
    /// </summary>
    private int Bundle => Math.Clamp(Math.Min(n / 200, 60_000 / (n * Panel)), 1, 3);

    private int BundleCount => Simd.CountParts(PanelCount, Bundle);

    private int PanelCount => Simd.CountParts(count, Panel);

    [MethodImpl(Simd.Hot)]
    public override void Project(
        ReadOnlySpan<double> matrix,
        int size,
        Span<double> positivePart,
        WorkerTeam? team = null
    )
    {
        team ??= WorkerTeam.Serial;
        matrix = matrix[..Packed.Length(size)];
        positivePart = positivePart[..matrix.Length];
        if (size == 1)
        {
            positivePart[0] = Math.Max(0, matrix[0]);
            return;
        }

        Tridiagonalise(matrix, size, team);
        (int negative, int positive) = Sturm<T>.Inertia(diagonal, squares, n);

        // The positive part is A + Σ |λ| v vᵀ over the negative eigenvalues of A, and also Σ |λ| v vᵀ over those of −A.
        // Take whichever sum is shorter.
        bool flip = positive < negative;
        count = Math.Min(negative, positive);
        if (count == 0)
        {
            if (flip)
                positivePart.Clear();
            else
                matrix.CopyTo(positivePart);
            return;
        }

        if (flip)
            Negate();
        if (!TryInverseIteration(team))
            FindByQl();
        for (int k = 0; k < count; k++)
            lengths[k] = Math.Sqrt(Math.Max(0, -values[k]));
        team.For(BundleCount, carryBackBundle);
        team.For(n < SharedSize ? 1 : Simd.CountParts(n, Product.StripRows), multiplyStrip);

        fixed (
            double* source = matrix,
                target = positivePart
        )
        {
            for (int i = 0, at = 0; i < n; at += n - i, i++)
            {
                double* row = work + i * stride + i;
                row[0] *= 1 / Packed.Root2;
                if (flip)
                    Vectors<T>.Scale(norm * Packed.Root2, row, target + at, n - i);
                else
                    Vectors<T>.MultiplyAdd(norm * Packed.Root2, row, source + at, target + at, n - i);
            }
        }
    }

    public override double LowestEigenvalue(ReadOnlySpan<double> matrix, int size)
    {
        Tridiagonalise(matrix[..Packed.Length(size)], size, WorkerTeam.Serial);
        Sturm<T>.Bisect(diagonal, squares, n, 0, width: 2, Sturm<T>.FinestResolution, values);
        return norm * (values[0] - Sturm<T>.FinestResolution - 1e-15 * (n + 4));
    }

    public override (double[] Values, Matrix Vectors) Decompose(ReadOnlySpan<double> matrix, int size)
    {
        var eigenvalues = new double[size];
        var eigenvectors = new Matrix(size, size);
        if (size == 0)
            return (eigenvalues, eigenvectors);
        Tridiagonalise(matrix[..Packed.Length(size)], size, WorkerTeam.Serial);
        count = n;
        panels = arena.Take(PanelCount * Panel * n);
        FindByQl();
        new Span<double>(lengths, n).Fill(1);
        WorkerTeam.Serial.For(BundleCount, carryBackBundle);
        Vectors.Scale(norm, new Span<double>(values, n), eigenvalues);
        arena.View(vectorRows, n, n, stride).CopyTo(eigenvectors);
        return (eigenvalues, eigenvectors);
    }

    public override void Dispose() => arena.Dispose();

    /// <summary>
    /// Leaves a tridiagonal matrix of norm below 1, which times <see cref="norm"/> is similar to the input.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Tridiagonalise(ReadOnlySpan<double> matrix, int size, WorkerTeam team)
    {
        arena.Reset();
        reflectors.Clear();
        n = size;
        stride = Arena.Stride(size);
        int padded = Simd.RoundUp(n, 16);
        work = arena.Take(padded * stride);
        diagonal = arena.Take(padded);
        offDiagonal = arena.Take(padded);
        squares = arena.Take(padded);
        shifts = arena.Take(padded);
        values = arena.Take(padded);
        lengths = arena.Take(padded);

        // The sum of squares can overflow or vanish where the largest entry does not.
        double magnitude = Vectors.Norm(matrix);
        if (magnitude is not (> 1e-100 and < 1e100))
            magnitude = Math.Max(Vectors.MaxAbs(matrix), 1e-300);
        if (!double.IsFinite(magnitude))
            throw new ArithmeticException("A matrix holds a number that is not finite.");
        if (n < TwoStageSize)
        {
            Unpack(matrix, 1 / magnitude, DirectReduction<T>.Tile);
            DirectReduction<T>.Reduce(work, n, stride, diagonal, offDiagonal, reflectors, arena);
        }
        else
        {
            Unpack(matrix, 1 / magnitude, BandReduction<T>.Tile);
            bandReduction.Reduce(work, n, stride, reflectors, arena, team);
            BulgeChasing<T>.Reduce(work, n, stride, diagonal, offDiagonal, reflectors, arena);
        }

        // Gershgorin's bound on the eigenvalues is the largest sum over a row.
        offDiagonal[n - 1] = 0;
        double bound = 1e-300;
        double above = 0;
        for (int i = 0; i < n; i++)
        {
            double below = Math.Abs(offDiagonal[i]);
            bound = double.MaxNative(bound, above + Math.Abs(diagonal[i]) + below);
            above = below;
        }

        double scale = 0.99 / bound;
        above = 0;
        for (int i = 0; i < n; i++)
        {
            diagonal[i] *= scale;
            offDiagonal[i] *= scale;
            squares[i] = -(above * above + 1e-32);
            above = offDiagonal[i];
        }

        norm = magnitude / scale;
        vectorRows = arena.Take(padded * stride);
    }

    [MethodImpl(Simd.Inline)]
    private void Negate()
    {
        for (int i = 0; i < n; i++)
        {
            diagonal[i] = -diagonal[i];
            offDiagonal[i] = -offDiagonal[i];
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Unpack(ReadOnlySpan<double> matrix, double scale, int tile)
    {
        int padded = Simd.RoundUp(n, Simd.Line);
        new Span<double>(work + n * stride, (padded - n) * stride).Clear();
        fixed (double* source = matrix)
        {
            for (int i = 0, at = 0; i < n; at += n - i, i++)
            {
                double* row = work + i * stride;
                for (int j = padded - Simd.Line; j < padded; j += T.Count)
                    T.Store(row + j, default);
                Vectors<T>.Scale(scale * (1 / Packed.Root2), source + at, row + i, n - i);
                row[i] = scale * source[at];
                for (int j = i - i % tile; j < i; j++)
                    row[j] = work[j * stride + i];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private bool TryInverseIteration(WorkerTeam team)
    {
        panels = arena.Take(PanelCount * Panel * n);
        int mark = arena.Used;

        // Each panel has scratch of its own only when threads may work on several at once.
        int factorLength = n * InverseIteration<T>.ScratchPerRow;
        double* residuals = arena.Take(PanelCount * Panel);
        factorStride = team.Size > 1 ? factorLength : 0;
        factors = arena.Take(factorStride * (PanelCount - 1) + factorLength);
        bool accepted = false;
        for (int round = 0; round < 3 && !accepted; round++)
        {
            restart = round == 0;
            team.For(PanelCount, findPanel);
            accepted = InverseIteration<T>.Orthogonalise(panels, n, shifts, count);
            for (int k = 0; k < count; k += T.Count)
            {
                double* column = InverseIteration<T>.Column(panels, n, k);
                InverseIteration<T>.Measure(diagonal, offDiagonal, n, shifts + k, column, values + k, residuals + k);
            }

            for (int k = 0; k < count; k++)
                accepted &= residuals[k] < ResidualLimit * ResidualLimit;
        }

        arena.Used = mark;
        return accepted;
    }

    [MethodImpl(Simd.Hot)]
    private void FindPanel(int panel, int worker)
    {
        int first = panel * Panel;
        if (restart)
        {
            Sturm<T>.Bisect(diagonal, squares, n, first, width: 1, Sturm<T>.Resolution, shifts + first);
            InverseIteration<T>.Start(panels + first * n, n, panel);
        }

        double* ownFactors = factors + panel * factorStride;
        for (int k = first; k < Math.Min(count, first + Panel); k += T.Count)
        {
            double* column = InverseIteration<T>.Column(panels, n, k);
            InverseIteration<T>.Iterate(diagonal, offDiagonal, n, shifts + k, column, ownFactors);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void FindByQl()
    {
        ImplicitQl<T>.Solve(diagonal, offDiagonal, n, work, stride);
        new Span<double>(panels, PanelCount * Panel * n).Clear();
        for (int k = 0; k < count; k++)
        {
            int lowest = 0;
            for (int i = 1; i < n; i++)
                lowest = diagonal[i] < diagonal[lowest] ? i : lowest;
            values[k] = diagonal[lowest];
            diagonal[lowest] = double.PositiveInfinity;
            double* column = InverseIteration<T>.Column(panels, n, k);
            for (int i = 0; i < n; i++)
                column[i * Panel] = work[lowest * stride + i];
        }
    }

    /// <summary>
    /// Undoes the reduction on a bundle of panels, and writes its vectors, times their lengths, as rows.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void CarryBackBundle(int bundle, int worker)
    {
        int first = bundle * Bundle * Panel;
        int size = n;
        reflectors.Apply(panels + first * size, Math.Min(Bundle, PanelCount - bundle * Bundle), size);
        for (int k = first; k < Math.Min(count, first + Bundle * Panel); k++)
        {
            double* column = InverseIteration<T>.Column(panels, size, k);
            double* row = vectorRows + k * stride;
            double length = lengths[k];
            for (nint i = 0; i < size; i++, column += Panel)
                row[i] = length * *column;
        }
    }

    /// <summary>Some rows of the upper triangle of Σ v vᵀ, into the work matrix.</summary>
    private void MultiplyStrip(int strip, int worker)
    {
        int first = strip * Product.StripRows;
        int rows = n < SharedSize ? n : Math.Min(Product.StripRows, n - first);
        Matrix vectors = arena.View(vectorRows + first, count, n - first, stride);
        Matrix target = arena.View(work + first * stride + first, rows, n - first, stride);
        Product.AssignUpper(vectors.Slice(0, 0, count, rows).Transposed, vectors, target);
    }
}
