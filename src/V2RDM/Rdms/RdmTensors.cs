using System.Numerics;

namespace V2RDM.Rdms;

/// <summary>
/// RDMs as dense tensors in PySCF's index order: dm1[p, q] = ⟨q† p⟩, but dm2[p, q, r, s] = ⟨p† r† s q⟩ and so on up.
/// Each particle has a fixed spin; with no spins given, the indices run over all modes.
/// </summary>
internal static class RdmTensors
{
    public static Complex[] Of(ReducedDensityMatrix matrix, int[]? spins)
    {
        Complex[] tensor = Allocate(matrix, spins is null ? matrix.Modes : matrix.Modes / 2);
        Visit(matrix, spins, (at, row, column, sign) => tensor[at] = sign * matrix[row, column]);
        return tensor;
    }

    public static Complex[] SpinSummed(ReducedDensityMatrix matrix)
    {
        Complex[] tensor = Allocate(matrix, matrix.Modes / 2);
        for (int bits = 0; bits < 1 << matrix.Order; bits++)
        {
            int[] spins = [.. Enumerable.Range(0, matrix.Order).Select(slot => bits >> slot & 1)];
            Visit(matrix, spins, (at, row, column, sign) => tensor[at] += sign * matrix[row, column]);
        }

        return tensor;
    }

    /// <summary>
    /// Copies a tensor into a matrix, and returns how far it is from being Hermitian and antisymmetric.
    /// </summary>
    public static double Fill(ReducedDensityMatrix matrix, int[]? spins, Complex[] tensor)
    {
        Visit(matrix, spins, (at, row, column, sign) => matrix[row, column] = sign * tensor[at]);
        return Of(matrix, spins).Zip(tensor, (stored, given) => (stored - given).Magnitude).Max();
    }

    private static Complex[] Allocate(ReducedDensityMatrix matrix, int n)
    {
        double length = Math.Pow(n, 2 * matrix.Order);
        FormattableString what = $"The {matrix.Order}-RDM of {n} orbitals as a full tensor";
        MemoryBudget.RequireArray(length, 16, what, "use its unique elements, or fewer orbitals");
        return new Complex[(int)length];
    }

    /// <summary>
    /// Calls visit(place in the tensor, row, column, sign) for each element that the Pauli principle allows.
    /// </summary>
    private static void Visit(ReducedDensityMatrix matrix, int[]? spins, Action<int, int, int, int> visit)
    {
        int n = spins is null ? matrix.Modes : matrix.Modes / 2;
        int order = matrix.Order;
        var tuples = new List<(int Place, int Rank, int Sign)>();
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
                tuples.Add((place, rank, sign));
        }

        foreach ((int Place, int Rank, int Sign) left in tuples)
        {
            foreach ((int Place, int Rank, int Sign) right in tuples)
            {
                int place = order == 1 ? right.Place * n + left.Place : left.Place * n + right.Place;
                visit(place, left.Rank, right.Rank, left.Sign * right.Sign);
            }
        }
    }
}
