using MathNet.Numerics.LinearAlgebra.Double;
using V2RDM.Numerics;

namespace V2RDM.Calculations;

/// <summary>A set of rotations of two orbitals, the coordinates of a step.</summary>
/// <param name="Pairs">Each adds a share of orbital Q to orbital P, and takes as much of P from Q.</param>
internal sealed record Rotations((int P, int Q)[] Pairs)
{
    public int Count => Pairs.Length;

    /// <summary>All that can change the energy: those between frozen, active and empty orbitals.</summary>
    public static Rotations Between(int orbitals, int[] frozen, int[] active)
    {
        int Role(int p) =>
            frozen.Contains(p) ? 0
            : active.Contains(p) ? 1
            : 2;
        IEnumerable<(int P, int Q)> all = Combinations.Tuples(orbitals, 2).Select(pair => (pair[0], pair[1]));
        return new([.. all.Where(pair => Role(pair.P) != Role(pair.Q))]);
    }

    /// <summary>Those that keep a symmetry, given as a label for each orbital; with no labels, all.</summary>
    public Rotations Keeping<T>(T[]? labels)
        where T : IEquatable<T> =>
        labels is null ? this : new([.. Pairs.Where(pair => labels[pair.P].Equals(labels[pair.Q]))]);

    /// <summary>
    /// The orbitals after a step, by (1 − κ/2)⁻¹ (1 + κ/2), which is exactly orthogonal, and exp κ to second order.
    /// </summary>
    /// <param name="angles">One for each pair, in radians.</param>
    /// <param name="orbitals">As rows.</param>
    public Matrix Apply(double[] angles, Matrix orbitals)
    {
        int n = orbitals.Rows;
        var half = DenseMatrix.CreateIdentity(n);
        foreach (((int p, int q), double angle) in Pairs.Zip(angles))
        {
            half[p, q] = angle / 2;
            half[q, p] = -angle / 2;
        }

        var rotation = Matrix.Over(half.Transpose().Solve(half).ToRowMajorArray(), n, n);
        return Product.Of(rotation, orbitals);
    }
}

/// <summary>The derivatives of the energy with respect to the rotation of any two orbitals.</summary>
/// <param name="Generalised">The generalised Fock matrix.</param>
/// <param name="Fock">The Fock matrix of the whole density.</param>
/// <param name="Occupations">The diagonal of that density.</param>
internal sealed record OrbitalDerivatives(Matrix Generalised, Matrix Fock, double[] Occupations)
{
    /// <summary>The least curvature, in hartree, that an estimate is trusted with.</summary>
    private const double LeastCurvature = 0.02;

    public double[] Gradient(Rotations rotations) =>
        Array.ConvertAll(rotations.Pairs, pair => 2 * (Generalised[pair.P, pair.Q] - Generalised[pair.Q, pair.P]));

    /// <summary>A positive estimate of the curvature along each rotation.</summary>
    public double[] Stiffness(Rotations rotations) => Array.ConvertAll(rotations.Pairs, Stiffness);

    private double Stiffness((int P, int Q) pair)
    {
        (int p, int q) = pair;
        double exchanged = Occupations[p] * Fock[q, q] + Occupations[q] * Fock[p, p];
        double curvature = 2 * (exchanged - Generalised[p, p] - Generalised[q, q]);
        return Math.Max(Math.Abs(curvature), LeastCurvature);
    }
}
