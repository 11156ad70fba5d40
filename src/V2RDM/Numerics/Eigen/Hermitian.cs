using System.Numerics;

namespace V2RDM.Numerics;

/// <summary>Hermitian matrices A + iB through their real form [A −B; B A], which has each eigenvalue twice.</summary>
internal static class Hermitian
{
    /// <summary>The eigenvalues, ascending.</summary>
    public static double[] Eigenvalues(int size, bool complex, Func<int, int, Complex> element)
    {
        int side = complex ? 2 * size : size;
        using var solver = Eigensolver.Create(side);
        double[] values = solver.Decompose(RealForm(size, side, element), side).Values;
        return complex ? [.. values.Where((_, i) => i % 2 == 0)] : values;
    }

    public static double LowestEigenvalue(int size, bool complex, Func<int, int, Complex> element)
    {
        int side = complex ? 2 * size : size;
        using var solver = Eigensolver.Create(side);
        return solver.LowestEigenvalue(RealForm(size, side, element), side);
    }

    private static double[] RealForm(int size, int side, Func<int, int, Complex> element)
    {
        var packed = new double[Packed.Length(side)];
        for (int i = 0, at = 0; i < side; i++)
        {
            for (int j = i; j < side; j++, at++)
            {
                Complex value = element(i % size, j % size);
                bool upperRight = i < size && j >= size;
                packed[at] = Packed.Weight(i, j) * (upperRight ? -value.Imaginary : value.Real);
            }
        }

        return packed;
    }
}
