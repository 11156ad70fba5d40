using System.Numerics;
using V2RDM.Numerics;

namespace V2RDM.Rdms;

/// <summary>
/// A p-particle reduced density matrix, or a cumulant or other part of one, over spin orbitals (2i is iα, 2i + 1 is iβ)
/// or spinors. It is antisymmetric in each set of indices and Hermitian, and only the unique elements are stored.
/// Summed over all index tuples, the trace of an RDM is N(N − 1)…(N − p + 1).
/// </summary>
public sealed class ReducedDensityMatrix
{
    private readonly double[] real;
    private readonly double[]? imaginary;

    internal ReducedDensityMatrix(int order, int modes, bool complex)
    {
        double side = Combinations.Count(modes, order);
        double length = side * (side + 1) / 2;
        FormattableString what = $"The {order}-RDM of {modes} spin orbitals";
        MemoryBudget.RequireArray(length, complex ? 16 : 8, what, $"use fewer orbitals or a lower order");
        Order = order;
        Modes = modes;
        real = new double[(int)length];
        imaginary = complex ? new double[real.Length] : null;
    }

    /// <summary>The number of particles p.</summary>
    public int Order { get; }

    /// <summary>The number of spin orbitals or spinors.</summary>
    public int Modes { get; }

    /// <summary>Whether elements can have an imaginary part.</summary>
    public bool IsComplex => imaginary is not null;

    /// <summary>The number of ascending index tuples.</summary>
    internal int Side => (int)Combinations.Count(Modes, Order);

    /// <summary>The lower triangle by rows, over ascending tuples in colexicographic order.</summary>
    internal (double[] Real, double[]? Imaginary) Storage => (real, imaginary);

    /// <summary>⟨a†(c1) … a†(cp) a(ap) … a(a1)⟩, for indices in any order.</summary>
    /// <param name="creators">c1 … cp.</param>
    /// <param name="annihilators">a1 … ap.</param>
    public Complex this[ReadOnlySpan<int> creators, ReadOnlySpan<int> annihilators]
    {
        get
        {
            int sign = Locate(creators, out int row) * Locate(annihilators, out int column);
            return sign == 0 ? default : sign * this[row, column];
        }
        internal set
        {
            int sign = Locate(creators, out int row) * Locate(annihilators, out int column);
            if (sign != 0)
                this[row, column] = sign * value;
        }
    }

    /// <summary>The element between two ascending tuples, given by their ranks.</summary>
    internal Complex this[int row, int column]
    {
        get
        {
            int at = Slot(row, column);
            return new(real[at], imaginary is null ? 0 : Math.Sign(row - column) * imaginary[at]);
        }
        set
        {
            int at = Slot(row, column);
            real[at] = value.Real;
            imaginary?[at] = Math.Sign(row - column) * value.Imaginary;
        }
    }

    /// <summary>Rebuilds a matrix over spin orbitals or spinors from all of its spin or J blocks.</summary>
    /// <param name="components">
    /// A complete orthogonal set: <see cref="DensityMatrices.Components"/> with <c>complete</c>.
    /// </param>
    /// <param name="element">Gives the element (row, column) of the block between two components.</param>
    public static ReducedDensityMatrix FromBlocks(
        IReadOnlyList<TensorComponent> components,
        Func<TensorComponent, TensorComponent, int, int, Complex> element
    )
    {
        ArgumentNullException.ThrowIfNull(components);
        if (components.Count == 0 || components.Any(component => !component.IsOrthogonal))
        {
            throw new ArgumentException(
                "Only a complete orthogonal set of components determines the matrix.",
                nameof(components)
            );
        }

        int order = components[0].Order;
        int modes = components[0].Modes;
        (TensorComponent, int, double)[] Expand(int[] tuple) =>
            [.. components.SelectMany(c => c.Expand(tuple), (c, part) => (c, part.Index, part.Weight))];
        var parts = Array.ConvertAll(Combinations.Tuples(modes, order), Expand);
        Complex Combine(int[] creators, int[] annihilators)
        {
            Complex sum = 0;
            foreach ((TensorComponent left, int row, double x) in parts[Combinations.Rank(creators)])
            {
                foreach ((TensorComponent right, int column, double y) in parts[Combinations.Rank(annihilators)])
                    sum += x * y * element(left, right, row, column);
            }

            return sum;
        }

        return Tabulate(order, modes, complex: true, Combine);
    }

    /// <summary>The block between two components from <see cref="DensityMatrices.Components"/>.</summary>
    public AdaptedBlock Block(TensorComponent left, TensorComponent right)
    {
        bool Fits(TensorComponent? component) => component?.Order == Order && component.Modes == Modes;
        if (!Fits(left) || !Fits(right))
            throw new ArgumentException("The components are of another order, or for other orbitals.");
        return new(this, left, right);
    }

    /// <summary>The sum of the diagonal over all index tuples.</summary>
    public double Trace() =>
        Combinations.Arrangements(Order, Order) * Enumerable.Range(0, Side).Sum(i => real[Slot(i, i)]);

    /// <summary>The Frobenius norm over all index tuples.</summary>
    public double Norm()
    {
        double lowerTriangle = Vectors.Dot(real, real) + (imaginary is null ? 0 : Vectors.Dot(imaginary, imaginary));
        double diagonal = Enumerable.Range(0, Side).Sum(i => real[Slot(i, i)] * real[Slot(i, i)]);
        return Combinations.Arrangements(Order, Order) * Math.Sqrt(Math.Max(0, 2 * lowerTriangle - diagonal));
    }

    /// <summary>A matrix from a function of two ascending tuples.</summary>
    internal static ReducedDensityMatrix Tabulate(
        int order,
        int modes,
        bool complex,
        Func<int[], int[], Complex> element
    )
    {
        var result = new ReducedDensityMatrix(order, modes, complex);
        int[][] tuples = Combinations.Tuples(modes, order);
        for (int a = 0; a < tuples.Length; a++)
        {
            for (int b = 0; b <= a; b++)
                result[a, b] = element(tuples[a], tuples[b]);
        }

        return result;
    }

    /// <summary>The rank of the sorted tuple, and the sign of sorting it: 0 if an index repeats.</summary>
    internal int Locate(ReadOnlySpan<int> indices, out int rank)
    {
        if (indices.Length != Order)
        {
            throw new ArgumentException(
                $"A {Order}-RDM takes {Order} creators and {Order} annihilators.",
                nameof(indices)
            );
        }

        Span<int> sorted = stackalloc int[Order];
        for (int i = 0; i < sorted.Length; i++)
        {
            if ((uint)indices[i] >= Modes)
                throw new ArgumentOutOfRangeException(nameof(indices), $"Indices run from 0 to {Modes - 1}.");
            sorted[i] = indices[i];
        }

        int sign = Combinations.SortWithSign(sorted);
        rank = Combinations.Rank(sorted);
        return sign;
    }

    /// <summary>Where an element or its conjugate lies in <see cref="Storage"/>.</summary>
    internal static int Slot(int row, int column) => Packed.Length(Math.Max(row, column)) + Math.Min(row, column);
}
