using MathNet.Numerics.LinearAlgebra;

namespace V2RDM.Tests;

/// <summary>
/// The slow twin of everything: states as vectors over all 2^r occupations, and operators applied one ladder at a time.
/// </summary>
internal static class Fock
{
    /// <summary>
    /// Applies a string to one determinant, rightmost first. A creator is its mode m, an annihilator ~m.
    /// </summary>
    public static (int Determinant, int Sign) Apply(int determinant, ReadOnlySpan<int> ladders)
    {
        int sign = 1;
        for (int k = ladders.Length - 1; k >= 0; k--)
        {
            int bit = 1 << Math.Max(ladders[k], ~ladders[k]);
            if ((determinant & bit) != 0 == ladders[k] >= 0)
                return (0, 0);
            sign *= 1 - 2 * (BitOperations.PopCount((uint)(determinant & (bit - 1))) % 2);
            determinant ^= bit;
        }

        return (determinant, sign);
    }

    public static Complex Expect(Complex[] state, params ReadOnlySpan<int> ladders)
    {
        Complex sum = 0;
        for (int d = 0; d < state.Length; d++)
        {
            if (state[d] != 0 && Apply(d, ladders) is (var to, not 0 and var sign))
                sum += Complex.Conjugate(state[to]) * sign * state[d];
        }

        return sum;
    }

    /// <summary>The RDMs of a mixture of states with equal weights.</summary>
    public static DensityMatrices Rdms(int modes, int highestOrder, params Complex[][] states)
    {
        Complex Element(int[] creators, int[] annihilators)
        {
            int[] ladders = [.. creators, .. annihilators.Reverse().Select(mode => ~mode)];
            return states.Select(state => Expect(state, ladders)).Sum() / states.Length;
        }

        ReducedDensityMatrix Rdm(int order) => ReducedDensityMatrix.Tabulate(order, modes, complex: true, Element);
        return new(OrbitalKind.Restricted, AngularMomentum.OfSpin(modes / 2), highestOrder, Rdm);
    }

    public static Complex[] RandomSpinState(
        int orbitals,
        int electrons,
        int twiceSpin,
        int twiceProjection,
        int seed,
        bool complex = false
    )
    {
        (int[] basis, Matrix<Complex> span) = Space(2 * orbitals, electrons, twiceSpin, twiceProjection);
        var random = new Random(seed);
        var amplitudes =
            span
            * MathNet.Numerics.LinearAlgebra.Vector<Complex>.Build.Dense(span.ColumnCount, _ =>
                new(random.NextDouble() - 0.5, complex ? random.NextDouble() - 0.5 : 0)
            );
        var state = new Complex[1 << 2 * orbitals];
        for (int i = 0; i < basis.Length; i++)
            state[basis[i]] = amplitudes[i] / amplitudes.L2Norm();
        return state;
    }

    /// <summary>The lowest eigenvalue of H within the states of the given S and M, each of which may be free.</summary>
    public static double LowestEnergy(Hamiltonian h, int? twiceSpin = null, int? twiceProjection = null)
    {
        (int[] basis, Matrix<Complex> span) = Space(h.Modes, h.Electrons, twiceSpin, twiceProjection);
        Matrix<Complex> matrix = span.ConjugateTranspose() * Operator(basis, Terms(h)) * span;
        if (matrix.RowCount == 1)
            return h.Constant + matrix[0, 0].Real;
        return h.Constant + matrix.Evd(Symmetricity.Hermitian).EigenValues.Min(value => value.Real);
    }

    private static Matrix<Complex> Operator(int[] basis, IEnumerable<(Complex Weight, int[] Ladders)> terms)
    {
        Matrix<Complex> matrix = Matrix<Complex>.Build.Dense(basis.Length, basis.Length);
        foreach ((Complex weight, int[] ladders) in terms.Where(term => term.Weight != 0))
        {
            for (int column = 0; column < basis.Length; column++)
            {
                if (
                    Apply(basis[column], ladders) is (var to, not 0 and var sign)
                    && Array.BinarySearch(basis, to) is >= 0 and var row
                )
                {
                    matrix[row, column] += sign * weight;
                }
            }
        }

        return matrix;
    }

    private static (int[] Basis, Matrix<Complex> Span) Space(
        int modes,
        int electrons,
        int? twiceSpin,
        int? twiceProjection
    )
    {
        static int Projection(int d) =>
            BitOperations.PopCount((uint)d & 0x55555555) - BitOperations.PopCount((uint)d & 0xAAAAAAAA);
        bool Belongs(int d) =>
            BitOperations.PopCount((uint)d) == electrons && (twiceProjection ?? Projection(d)) == Projection(d);
        int[] basis = [.. Enumerable.Range(0, 1 << modes).Where(Belongs)];
        if (twiceSpin is not { } s || basis.Length == 1)
            return (basis, Matrix<Complex>.Build.DenseIdentity(basis.Length));

        // S² = S₋S₊ + S_z(S_z + 1).
        var flips = new List<(Complex, int[])>();
        foreach ((int i, int j) in AllPairs([.. Enumerable.Range(0, modes / 2)]))
            flips.Add((1, [2 * i + 1, ~(2 * i), 2 * j, ~(2 * j + 1)]));
        Matrix<double> square = Operator(basis, flips).Real();
        for (int i = 0; i < basis.Length; i++)
            square[i, i] += Halves(Projection(basis[i])).Casimir;
        var spectrum = square.Evd(Symmetricity.Symmetric);
        bool HasSpin(int k) => Math.Abs(spectrum.EigenValues[k].Real - Halves(s).Casimir) < 1e-6;
        var vectors = Enumerable.Range(0, basis.Length).Where(HasSpin).Select(spectrum.EigenVectors.Column);
        return (basis, Matrix<double>.Build.DenseOfColumnVectors(vectors).ToComplex());
    }

    private static IEnumerable<(Complex Weight, int[] Ladders)> Terms(Hamiltonian h)
    {
        (int, int)[] pairs = [.. AllPairs([.. Enumerable.Range(0, h.Modes)])];
        foreach ((int p, int q) in pairs)
        {
            yield return (h.OneBody(p, q), [p, ~q]);
            foreach ((int r, int s) in pairs)
                yield return (h.TwoBody(p, q, r, s) / 2, [p, r, ~s, ~q]);
        }
    }
}
