using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using V2RDM.Numerics;

namespace V2RDM.Rdms;

/// <summary>
/// RDMs as dense tensors in PySCF's index order: dm1[p, q] = ⟨q† p⟩, but dm2[p, q, r, s] = ⟨p† r† s q⟩ and so on up.
/// Each particle has a fixed spin; with no spins given, the indices run over all modes.
/// </summary>
internal static class RdmTensors
{
    public static Complex[] Of(ReducedDensityMatrix matrix, int[]? spins) => AsComplex(matrix, Values(matrix, spins));

    public static Complex[] SpinSummed(ReducedDensityMatrix matrix) => AsComplex(matrix, SpinSummedValues(matrix));

    /// <summary>
    /// A tensor as plain numbers: if the matrix is complex, two for each element, the real part first.
    /// </summary>
    public static double[] Values(ReducedDensityMatrix matrix, int[]? spins)
    {
        double[] values = Allocate(matrix, spins is null ? matrix.Modes : matrix.Modes / 2);
        Add(matrix, spins, values);
        return values;
    }

    /// <summary>In the form of <see cref="Values"/>.</summary>
    public static double[] SpinSummedValues(ReducedDensityMatrix matrix)
    {
        double[] values = Allocate(matrix, matrix.Modes / 2);
        for (int bits = 0; bits < 1 << matrix.Order; bits++)
            Add(matrix, [.. Enumerable.Range(0, matrix.Order).Select(slot => bits >> slot & 1)], values);
        return values;
    }

    /// <summary>The real 1-RDM over orbitals, summed over spin.</summary>
    public static Matrix SpinSummedDensity(DensityMatrices rdms)
    {
        int orbitals = rdms.Modes / 2;
        return Matrix.Over(SpinSummedValues(rdms[1]), orbitals, orbitals);
    }

    /// <summary>
    /// Copies a tensor into a matrix, and returns how far it is from being Hermitian and antisymmetric.
    /// </summary>
    public static double Fill(ReducedDensityMatrix matrix, int[]? spins, Complex[] tensor)
    {
        (IndexTuple[] creators, IndexTuple[] annihilators) = Tuples(matrix, spins);
        foreach (IndexTuple left in creators)
        {
            foreach (IndexTuple right in annihilators)
                matrix[left.Rank, right.Rank] = left.Sign * right.Sign * tensor[left.Place + right.Place];
        }

        return Of(matrix, spins).Zip(tensor, (stored, given) => (stored - given).Magnitude).Max();
    }

    private static Complex[] AsComplex(ReducedDensityMatrix matrix, double[] values) =>
        matrix.IsComplex
            ? MemoryMarshal.Cast<double, Complex>(values).ToArray()
            : Array.ConvertAll(values, x => (Complex)x);

    private static double[] Allocate(ReducedDensityMatrix matrix, int n)
    {
        double length = Math.Pow(n, 2 * matrix.Order) * (matrix.IsComplex ? 2 : 1);
        FormattableString what = $"The {matrix.Order}-RDM of {n} orbitals as a full tensor";
        MemoryBudget.RequireArray(length, 24, what, $"use its unique elements, or fewer orbitals");
        return new double[(int)length];
    }

    [MethodImpl(Simd.Hot)]
    private static void Add(ReducedDensityMatrix matrix, int[]? spins, double[] values)
    {
        (double[] real, double[]? imaginary) = matrix.Storage;
        (IndexTuple[] creators, IndexTuple[] annihilators) = Tuples(matrix, spins);
        foreach (IndexTuple left in creators)
        {
            foreach (IndexTuple right in annihilators)
            {
                int place = left.Place + right.Place;
                int sign = left.Sign * right.Sign;
                int slot = ReducedDensityMatrix.Slot(left.Rank, right.Rank);
                if (imaginary is null)
                {
                    values[place] += sign * real[slot];
                    continue;
                }

                values[2 * place] += sign * real[slot];
                values[2 * place + 1] += sign * Math.Sign(left.Rank - right.Rank) * imaginary[slot];
            }
        }
    }

    /// <summary>The tuples of indices that the Pauli principle allows.</summary>
    private static (IndexTuple[] Creators, IndexTuple[] Annihilators) Tuples(ReducedDensityMatrix matrix, int[]? spins)
    {
        int n = spins is null ? matrix.Modes : matrix.Modes / 2;
        int order = matrix.Order;
        var tuples = new List<IndexTuple>();
        var modes = new int[order];
        for (int code = 0, end = (int)Math.Pow(n, order); code < end; code++)
        {
            // Creators and annihilators alternate in the tensor, so the indices of either are n² apart.
            int place = 0;
            for (int slot = 0, digits = code; slot < order; slot++, digits /= n)
            {
                int index = digits % n;
                modes[slot] = spins is null ? index : 2 * index + spins[slot];
                place = place * n * n + index;
            }

            int sign = matrix.Locate(modes, out int rank);
            if (sign != 0)
                tuples.Add(new(place, rank, sign));
        }

        IndexTuple[] second = [.. tuples];
        IndexTuple[] first = Array.ConvertAll(second, tuple => tuple with { Place = n * tuple.Place });
        return order == 1 ? (second, first) : (first, second);
    }

    /// <summary>Its part of the place in the tensor, its row in the matrix, and the sign of sorting it.</summary>
    private readonly record struct IndexTuple(int Place, int Rank, int Sign);
}
