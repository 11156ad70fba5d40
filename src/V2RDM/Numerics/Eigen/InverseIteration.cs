using System.Runtime.CompilerServices;

namespace V2RDM.Numerics;

/// <summary>
/// Eigenvectors of a tridiagonal matrix of norm at most 1, one in each lane. They lie in panels of n rows by two
/// vectors. <c>offDiagonal[i]</c> joins rows i and i + 1, and the last one is zero.
/// </summary>
internal static unsafe class InverseIteration<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// Vectors overlap by rounding over their eigenvalues' gap, and a projection weights that by the eigenvalue.
    /// So only those within this relative gap, or too near for bisection to tell apart, are orthogonalised.
    /// </summary>
    private const double RelativeGap = 1e-3;
    private const double AbsoluteGap = 1e-9;

    /// <summary>
    /// The vectors that the elimination keeps for each row: one over the pivot, the next two entries of the row over
    /// minus the pivot, the multiplier for the row below, and a number that is negative where the two rows changed
    /// places.
    /// </summary>
    private const int InversePivot = 0;
    private const int FirstUpper = 1;
    private const int SecondUpper = 2;
    private const int Multiplier = 3;
    private const int Exchange = 4;
    private const int FactorsPerRow = 5;

    /// <summary>Scratch doubles for each row of the matrix.</summary>
    public static int ScratchPerRow => FactorsPerRow * T.Count;

    /// <summary>Columns in a panel.</summary>
    public static int Panel
    {
        [MethodImpl(Simd.Inline)]
        get => 2 * T.Count;
    }

    /// <summary>Start vectors: fixed pseudo-random numbers, different for each <paramref name="seed"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Start(double* panel, int n, int seed)
    {
        // Each lane repeats x ← a x + b modulo 1. Adding and subtracting 1.5 · 2^52 rounds to a whole number.
        const double Spacing = 0.7548776662466927;
        T rounder = T.Broadcast(3L << 51);
        T multiplier = T.Broadcast(7919.318309886);
        T increment = T.Broadcast(0.1234567);
        T left = (Sturm<T>.LaneNumbers() + T.Broadcast(1 + seed * Panel)) * T.Broadcast(Spacing);
        T right = left + T.Broadcast(Spacing * T.Count);
        for (int i = 0; i < n; i++, panel += Panel)
        {
            left = T.MultiplyAdd(left, multiplier, increment);
            left -= left + rounder - rounder;
            right = T.MultiplyAdd(right, multiplier, increment);
            right -= right + rounder - rounder;
            T.Store(panel, left);
            T.Store(panel + T.Count, right);
        }
    }

    /// <summary>
    /// Two solves with T − shift, by elimination with row exchanges, on one vector's width of a panel.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Iterate(double* diagonal, double* offDiagonal, int n, double* shifts, double* z, double* scratch)
    {
        Factorise(diagonal, offDiagonal, n, shifts, scratch);
        Solve(scratch, n, z);
        Solve(scratch, n, z);
        Normalise(z, n, scratch);
    }

    /// <summary>
    /// Modified Gram-Schmidt among vectors of close eigenvalues (ascending in <paramref name="values"/>).
    /// False if a vector all but cancelled, so that it cannot be trusted.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static bool Orthogonalise(double* panels, int n, double* values, int count)
    {
        bool sound = true;

        // The vectors after k and before end are too close to it.
        for (int k = 0, end = 0; k < count; k++)
        {
            bool touched = k < end;
            double limit = values[k] + RelativeGap * Math.Abs(values[k]) + AbsoluteGap;
            while (end < count && values[end] <= limit)
                end++;
            if (!touched && end == k + 1)
                continue;

            double* z = Column(panels, n, k);
            double square = 0;
            for (int i = 0; i < n; i++)
                square += z[i * Panel] * z[i * Panel];
            sound &= square > 1e-6;
            for (int first = (k + 1) & -T.Count; first < end && end > k + 1; first += T.Count)
            {
                double* others = Column(panels, n, first);
                T overlap = default;
                for (int i = 0; i < n; i++)
                    overlap = T.MultiplyAdd(T.Broadcast(z[i * Panel]), T.Load(others + i * Panel), overlap);

                // Lanes outside that range get a zero multiple.
                T index = Sturm<T>.LaneNumbers() + T.Broadcast(first);
                T multiple = overlap * T.Broadcast(-1 / (square + 1e-300));
                multiple = T.IfLess(index, T.Broadcast(end), multiple, default);
                multiple = T.IfLess(T.Broadcast(k), index, multiple, default);
                for (int i = 0; i < n; i++)
                {
                    double* row = others + i * Panel;
                    T.Store(row, T.MultiplyAdd(T.Broadcast(z[i * Panel]), multiple, T.Load(row)));
                }
            }
        }

        return sound;
    }

    /// <summary>
    /// Normalises one vector's width of a panel, and writes its Rayleigh quotients and squared residuals.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Measure(
        double* diagonal,
        double* offDiagonal,
        int n,
        double* shifts,
        double* z,
        double* quotients,
        double* residuals
    )
    {
        Normalise(z, n, residuals);
        T shift = T.Load(shifts);
        T fromAbove = default;
        T x = T.Load(z);
        T change = default;
        T square = default;
        for (int i = 0; i < n; i++)
        {
            T below = i + 1 < n ? T.Load(z + (i + 1) * Panel) : default;
            T coupling = T.Broadcast(offDiagonal[i]);
            T residual = T.MultiplyAdd(T.Broadcast(diagonal[i]) - shift, x, T.MultiplyAdd(coupling, below, fromAbove));
            change = T.MultiplyAdd(residual, x, change);
            square = T.MultiplyAdd(residual, residual, square);
            fromAbove = coupling * x;
            x = below;
        }

        T.Store(quotients, shift + change);
        T.Store(residuals, square);
    }

    /// <summary>The first entry of vector <paramref name="k"/>; its others follow <see cref="Panel"/> apart.</summary>
    [MethodImpl(Simd.Inline)]
    public static double* Column(double* panels, int n, int k) => panels + (nint)(k & -Panel) * n + (k & (Panel - 1));

    [MethodImpl(Simd.Hot)]
    private static void Normalise(double* z, int n, double* scratch)
    {
        T square = T.Broadcast(1e-300);
        for (int i = 0; i < n; i++)
            square = T.MultiplyAdd(T.Load(z + i * Panel), T.Load(z + i * Panel), square);
        T.Store(scratch, square);
        for (int lane = 0; lane < T.Count; lane++)
            scratch[lane] = 1 / Math.Sqrt(scratch[lane]);
        T scale = T.Load(scratch);
        for (int i = 0; i < n; i++)
            T.Store(z + i * Panel, scale * T.Load(z + i * Panel));
    }

    [MethodImpl(Simd.Hot)]
    private static void Factorise(double* diagonal, double* offDiagonal, int n, double* shifts, double* factors)
    {
        T shift = T.Load(shifts);
        T one = T.Broadcast(1);
        T tiny = T.Broadcast(1e-18);

        // The row being eliminated is (head, next, 0), and the one below it is (below, middle, after).
        T head = T.Broadcast(diagonal[0]) - shift;
        T next = T.Broadcast(offDiagonal[0]);
        for (int i = 0; i < n; i++, factors += FactorsPerRow * T.Count)
        {
            bool last = i == n - 1;
            T below = T.Broadcast(offDiagonal[i]);
            T middle = T.Broadcast(last ? 0 : diagonal[i + 1]) - shift;
            T after = T.Broadcast(last ? 0 : offDiagonal[i + 1]);

            // In each lane, the row with the larger first entry becomes (pivot, first, second).
            T size = T.Abs(head);
            T rival = T.Abs(below);
            T pivot = T.IfLess(size, rival, below, head);
            T inverse = one / T.IfLess(T.Abs(pivot), tiny, tiny, pivot);
            T multiplier = (default(T) - T.IfLess(size, rival, head, below)) * inverse;
            T first = T.IfLess(size, rival, middle, next);
            T second = T.IfLess(size, rival, after, default);
            head = T.MultiplyAdd(multiplier, first, T.IfLess(size, rival, next, middle));
            next = T.MultiplyAdd(multiplier, second, after - second);
            T.Store(factors + InversePivot * T.Count, inverse);
            T.Store(factors + FirstUpper * T.Count, default(T) - first * inverse);
            T.Store(factors + SecondUpper * T.Count, default(T) - second * inverse);
            T.Store(factors + Multiplier * T.Count, multiplier);
            T.Store(factors + Exchange * T.Count, size - rival);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Solve(double* factors, int n, double* z)
    {
        double* row = z;
        T carried = T.Load(row);
        for (int i = 0; i < n - 1; i++, factors += FactorsPerRow * T.Count, row += Panel)
        {
            T exchange = T.Load(factors + Exchange * T.Count);
            T below = T.Load(row + Panel);
            T kept = T.IfLess(exchange, default, below, carried);
            T other = T.IfLess(exchange, default, carried, below);
            carried = T.MultiplyAdd(T.Load(factors + Multiplier * T.Count), kept, other);
            T.Store(row, kept);
        }

        T.Store(row, carried);
        T oneBelow = default;
        T twoBelow = default;
        for (; row >= z; factors -= FactorsPerRow * T.Count, row -= Panel)
        {
            T x = T.Load(row) * T.Load(factors + InversePivot * T.Count);
            x = T.MultiplyAdd(T.Load(factors + SecondUpper * T.Count), twoBelow, x);
            x = T.MultiplyAdd(T.Load(factors + FirstUpper * T.Count), oneBelow, x);
            T.Store(row, x);
            twoBelow = oneBelow;
            oneBelow = x;
        }
    }
}
