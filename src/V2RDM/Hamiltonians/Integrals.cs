using System.Numerics;
using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Hamiltonians;

/// <summary>
/// h(p, q) and (pq|rs), in chemists' order, over one set of orbitals. Integrals with the eight-fold symmetry of real
/// orbitals are stored once each; others are stored in full, and may be complex.
/// </summary>
internal sealed class Integrals
{
    private readonly Complex[] one;
    private readonly double[]? imaginary;
    private readonly Func<int, int, int, int, double>? formula;
    private double[]? real;

    /// <summary>Zero integrals, to be filled in.</summary>
    public Integrals(int size, bool eightFold, bool complex = false)
    {
        Size = size;
        IsEightFold = eightFold;
        real = new double[RequireRoom(size, eightFold, complex)];
        one = new Complex[size * size];
        imaginary = complex ? new double[real.Length] : null;
    }

    /// <summary>
    /// Zero h, and real (pq|rs) that a formula gives. They are stored only if all are needed at once.
    /// </summary>
    public Integrals(int size, bool eightFold, Func<int, int, int, int, double> formula)
    {
        Size = size;
        IsEightFold = eightFold;
        one = new Complex[size * size];
        this.formula = formula;
    }

    public int Size { get; }

    private double[] Stored => real ??= Derive(Size, (_, _) => 0, (p, q, r, s) => formula!(p, q, r, s)).real!;

    public bool IsEightFold { get; }

    public bool HasComplexTwoBody => imaginary is not null;

    public bool IsComplex => HasComplexTwoBody || Array.Exists(one, h => h.Imaginary != 0);

    /// <summary>The memory that (pq|rs) take at present.</summary>
    public double StoredBytes => 8.0 * ((real?.Length ?? 0) + (double)(imaginary?.Length ?? 0));

    /// <summary>What they take once they are stored, which those of a model are only when they are needed.</summary>
    public double FullBytes =>
        sizeof(double) * (IsEightFold ? Math.Pow(Size, 4) / 8 : Math.Pow(Size, 4)) * (HasComplexTwoBody ? 2 : 1);

    /// <summary>
    /// What <see cref="Rotate"/> takes: the new ones, and twice as much for those that are half turned.
    /// </summary>
    public double RotationBytes => 3 * FullBytes;

    public int SlotCount => Stored.Length;

    public ref Complex this[int p, int q] => ref one[p * Size + q];

    /// <summary>(pq|rs). Setting it also sets its eight-fold partners where they share a slot, and no others.</summary>
    public Complex this[int p, int q, int r, int s]
    {
        [MethodImpl(Simd.Inline)]
        get
        {
            if (formula is not null)
                return formula(p, q, r, s);
            int slot = Slot(p, q, r, s);
            return new(real![slot], imaginary is null ? 0 : imaginary[slot]);
        }
        set
        {
            int slot = Slot(p, q, r, s);
            Stored[slot] = value.Real;
            imaginary?[slot] = value.Imaginary;
        }
    }

    /// <summary>The number of slots, if a table of them fits in memory.</summary>
    public static int RequireRoom(int size, bool eightFold, bool complex)
    {
        double pairs = size * (size + 1.0) / 2;
        double length = eightFold ? pairs * (pairs + 1) / 2 : Math.Pow(size, 4);
        FormattableString what = $"A table of the integrals of {size} orbitals";
        MemoryBudget.RequireArray(length, complex ? 16 : 8, what, $"use a smaller active space or lattice");
        return (int)length;
    }

    /// <summary>Integrals whose elements are given by functions, stored in the form of these.</summary>
    public Integrals Derive(
        int size,
        Func<int, int, Complex> oneBody,
        Func<int, int, int, int, Complex> twoBody,
        bool? eightFold = null
    )
    {
        var result = new Integrals(size, eightFold ?? IsEightFold, HasComplexTwoBody);
        for (int at = 0; at < size * size; at++)
            result.one[at] = oneBody(at / size, at % size);
        result.ForEachSlot((p, q, r, s) => result[p, q, r, s] = twoBody(p, q, r, s));
        return result;
    }

    /// <summary>The integrals among some of the indices, in that order.</summary>
    public Integrals Select(int[] indices)
    {
        Complex TwoBody(int p, int q, int r, int s) => this[indices[p], indices[q], indices[r], indices[s]];
        return Derive(indices.Length, (p, q) => this[indices[p], indices[q]], TwoBody);
    }

    /// <summary>These integrals, stored once each if they turn out to have eight-fold symmetry.</summary>
    public Integrals Compacted()
    {
        if (IsEightFold || HasComplexTwoBody)
            return this;
        bool symmetric = true;
        double Asymmetry(int p, int q, int r, int s) => Math.Abs(Stored[Slot(p, q, r, s)] - Stored[Slot(q, p, r, s)]);
        ForEachSlot((p, q, r, s) => symmetric &= Asymmetry(p, q, r, s) <= IntegralArrays.Noise);
        if (!symmetric)
            return this;
        return Derive(Size, (p, q) => this[p, q], (p, q, r, s) => this[p, q, r, s], eightFold: true);
    }

    /// <summary>Where (pq|rs) is stored.</summary>
    [MethodImpl(Simd.Inline)]
    public int Slot(int p, int q, int r, int s) =>
        IsEightFold ? Pair(Pair(p, q), Pair(r, s)) : ((p * Size + q) * Size + r) * Size + s;

    /// <summary>Calls <paramref name="visit"/> once for each slot, with one set of its indices.</summary>
    public void ForEachSlot(Action<int, int, int, int> visit)
    {
        for (int p = 0; p < Size; p++)
        {
            int end = IsEightFold ? p + 1 : Size;
            for (int q = 0; q < end; q++)
            {
                for (int r = 0; r < end; r++)
                {
                    // With eight-fold symmetry, r ≥ s and the pair (r, s) does not come after (p, q).
                    int lastOrdered = r == p ? q : r;
                    int last = IsEightFold ? lastOrdered : Size - 1;
                    for (int s = 0; s <= last; s++)
                        visit(p, q, r, s);
                }
            }
        }
    }

    /// <summary>The real parts of all (pq|rs), row-major. Not to be changed.</summary>
    public double[] TwoBodyTensor(WorkerTeam? team = null)
    {
        if (!IsEightFold)
            return Stored;
        int n = Size;
        double[] stored = Stored;
        double[] tensor = GC.AllocateUninitializedArray<double>(checked(n * n * n * n));
        void Expand(int p, int worker)
        {
            for (int q = 0; q <= p; q++)
            {
                Span<double> part = tensor.AsSpan((p * n + q) * n * n, n * n);
                int left = Pair(p, q);
                for (int r = 0, right = 0; r < n; r++)
                {
                    for (int s = 0; s <= r; s++, right++)
                        part[r * n + s] = part[s * n + r] = stored[Pair(left, right)];
                }

                part.CopyTo(tensor.AsSpan((q * n + p) * n * n));
            }
        }

        team ??= WorkerTeam.Serial;
        team.For(n, Expand);
        return tensor;
    }

    /// <summary>The integrals over new orbitals, given as the rows of a real matrix.</summary>
    public Integrals Rotate(Matrix orbitals, WorkerTeam? team = null)
    {
        var result = new Integrals(Size, IsEightFold, HasComplexTwoBody);
        double[] oneReal = Tensor.Transform(Array.ConvertAll(one, h => h.Real), 2, orbitals);
        double[] oneImaginary = Tensor.Transform(Array.ConvertAll(one, h => h.Imaginary), 2, orbitals);
        for (int i = 0; i < one.Length; i++)
            result.one[i] = new(oneReal[i], oneImaginary[i]);

        if (IsEightFold)
            RotatePairs(orbitals, result.Stored, team ?? WorkerTeam.Serial);
        else
            Tensor.Transform(Stored, 4, orbitals, team).CopyTo(result.Stored, 0);
        if (imaginary is not null)
            Tensor.Transform(imaginary, 4, orbitals, team).CopyTo(result.imaginary!, 0);
        return result;
    }

    /// <summary>Rotates one pair of indices for each value of the other pair, and then the reverse.</summary>
    private void RotatePairs(Matrix orbitals, double[] rotated, WorkerTeam team)
    {
        int n = Size;
        double[] stored = Stored;
        Matrix back = orbitals.Transposed.Copy();

        // Rows are the pair that is not yet rotated, and columns the one that is.
        var half = new Matrix(Packed.Length(n), Packed.Length(n));
        void RotateSquares(int p, bool secondPass)
        {
            var square = new Matrix(n, n);
            var work = new Matrix(n, n);
            for (int other = Pair(p, 0); other <= Pair(p, p); other++)
            {
                for (int r = 0, rs = 0; r < n; r++)
                {
                    for (int s = 0; s <= r; s++, rs++)
                        square[r, s] = square[s, r] = secondPass ? half[rs, other] : stored[Pair(other, rs)];
                }

                Product.Assign(orbitals, square, work);
                Product.Assign(work, back, square);
                CopyLowerTriangle(square, secondPass ? rotated.AsSpan(Pair(other, 0), other + 1) : half.Row(other));
            }
        }

        // The largest items go first.
        team.For(n, (item, _) => RotateSquares(n - 1 - item, secondPass: false));
        team.For(n, (item, _) => RotateSquares(n - 1 - item, secondPass: true));
    }

    /// <summary>Copies the lower triangle row by row, until the target is full.</summary>
    private static void CopyLowerTriangle(Matrix square, Span<double> target)
    {
        for (int row = 0; !target.IsEmpty; row++)
        {
            int length = Math.Min(row + 1, target.Length);
            square.Row(row)[..length].CopyTo(target);
            target = target[length..];
        }
    }

    /// <summary>The place of an unordered pair in a lower triangle that is packed by rows.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Pair(int a, int b) =>
        a >= b ? (int)((long)a * (a + 1) / 2) + b : (int)((long)b * (b + 1) / 2) + a;
}
