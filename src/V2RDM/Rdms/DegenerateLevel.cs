using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Rdms;

/// <summary>
/// A degenerate level, as its RDMs show it. A continuous symmetry makes one if a rotation K within the shells of
/// degenerate orbitals leads to another state, ⟨K†K⟩ > 0, at next to no cost in energy, ⟨[K†, [H, K]]⟩. A point group
/// makes one if the only open shell has a single electron or a single hole.
/// </summary>
/// <param name="Open">The orbitals of the shells that are partly filled, as rows over the Hamiltonian's.</param>
internal sealed record DegenerateLevel(Matrix Open)
{
    /// <summary>An orbital is partly filled if it has so many electrons, and as many holes.</summary>
    private const double LeastOpen = 0.13;

    /// <summary>
    /// A rotation by a radian has at least this ⟨K†K⟩ if it leads to another state. Weak conditions leave some in any.
    /// </summary>
    private const double LeastWeight = 0.4;

    /// <summary>Every rotation is given this cost, so that one which changes nothing has a large quotient.</summary>
    private const double LeastCost = 1e-3;

    /// <summary>
    /// As a share of the energy scale, the mean excitation energy of a rotation that stays in the level.
    /// </summary>
    private const double LargestGap = 0.02;

    /// <summary>Correlation moves up to so many electrons into or out of a shell.</summary>
    private const double Leak = 0.3;

    public static bool IsPartlyFilled(double occupation) => Math.Min(occupation, 2 - occupation) > LeastOpen;

    /// <summary>
    /// Whether enough natural orbitals are partly filled for <see cref="Find"/> to be worth its time.
    /// </summary>
    public static bool IsPossible(IReadOnlyList<double> occupations) => occupations.Count(IsPartlyFilled) >= 2;

    /// <summary>Null if the level does not seem to be degenerate.</summary>
    /// <param name="hamiltonian">Over real restricted orbitals.</param>
    /// <param name="shells">Its shells.</param>
    /// <param name="rdms">The RDMs.</param>
    /// <param name="scale">A typical excitation energy.</param>
    /// <param name="isDegenerate">Decides where a shell is open and the RDMs show neither sign.</param>
    public static DegenerateLevel? Find(
        Hamiltonian hamiltonian,
        OrbitalShells shells,
        DensityMatrices rdms,
        double scale,
        Func<bool> isDegenerate
    )
    {
        if (shells.Shells.Length == 0)
            return null;
        var state = new State(hamiltonian, rdms, shells.Orbitals);
        int[][] open = Array.FindAll(shells.Shells, shell => IsPartlyFilled(shell.Average(state.Occupation)));
        if (open.Length == 0)
            return null;
        bool isFound = HasLoneCarrier(open, state) || HasFreeRotation(shells.Shells, state, scale) || isDegenerate();
        return isFound ? new(shells.Orbitals.RowsAt([.. open.SelectMany(shell => shell)])) : null;
    }

    /// <summary>
    /// The Hamiltonian plus strength · Σ w n², over the open orbitals and with unequal weights w. Unlike a one-body
    /// field, that also tells apart states whose densities are equal, as those of a Δ level are.
    /// </summary>
    public Hamiltonian Split(Hamiltonian hamiltonian, double strength)
    {
        Integrals plain = hamiltonian.Integrals;
        double Sum(Func<int, double> term) =>
            Enumerable.Range(0, Open.Rows).Sum(i => strength * term(i) / Math.Pow(1 + i, 1.5));
        Complex OneBody(int p, int q) => plain[p, q] + Sum(i => Open[i, p] * Open[i, q]);
        Complex TwoBody(int p, int q, int r, int s) =>
            plain[p, q, r, s] + 2 * Sum(i => Open[i, p] * Open[i, q] * Open[i, r] * Open[i, s]);

        Integrals split = plain.Derive(plain.Size, OneBody, TwoBody);
        return new(hamiltonian.Kind, split, hamiltonian.Constant, hamiltonian.Electrons, hamiltonian.SpinProjection)
        {
            // The field may break any symmetry.
            Origin = hamiltonian.Origin.Rotated(),
        };
    }

    private static bool HasLoneCarrier(int[][] open, State state)
    {
        double electrons = open[0].Sum(state.Occupation);
        double carriers = Math.Min(electrons, 2 * open[0].Length - electrons);
        return open.Length == 1 && Math.Abs(carriers - 1) < Leak && state.Electrons % 2 == 1;
    }

    private static bool HasFreeRotation(int[][] shells, State state, double scale)
    {
        static IEnumerable<Rotation> Within(int[] shell) =>
            Combinations.Tuples(shell.Length, 2).Select(pair => new Rotation(shell[pair[0]], shell[pair[1]]));

        Rotation[] rotations = [.. shells.SelectMany(Within)];
        Matrix cost = Tabulate(rotations, (k, l) => state.Cost(k, l) / scale);
        return LowestQuotient(cost, Tabulate(rotations, state.Overlap)) < LargestGap;
    }

    private static Matrix Tabulate(Rotation[] rotations, Func<Rotation, Rotation, double> element)
    {
        var matrix = new Matrix(rotations.Length, rotations.Length);
        for (int i = 0; i < rotations.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                matrix[i, j] = (element(rotations[i], rotations[j]) + element(rotations[j], rotations[i])) / 2;
                matrix[j, i] = matrix[i, j];
            }
        }

        return matrix;
    }

    /// <summary>The least of cost / (2 · overlap), if the rotation that has it has some weight.</summary>
    private static double? LowestQuotient(Matrix cost, Matrix overlap)
    {
        (double[] costs, Matrix basis) = Eigensolver.Decompose(cost);
        for (int i = 0; i < costs.Length; i++)
            Vectors.Scale(1 / Math.Sqrt(Math.Max(costs[i], 0) + LeastCost), basis.Row(i), basis.Row(i));
        (double[] weights, Matrix vectors) = Eigensolver.Decompose(Product.Congruence(basis, overlap));
        double[] angles = Product.Of(vectors.RowRange(weights.Length - 1, 1), basis).Data;
        double weightOfRadian = weights[^1] / Math.Pow(Vectors.MaxAbs(angles), 2);
        return weightOfRadian > LeastWeight ? 1 / (2 * weights[^1]) : null;
    }

    /// <summary>
    /// K = E(X, Y) − E(Y, X). It adds to an element with the index X that with Y, and takes the reverse.
    /// </summary>
    private readonly record struct Rotation(int X, int Y)
    {
        public (int Target, int Source, double Sign)[] Moves => [(X, Y, 1), (Y, X, -1)];
    }

    /// <summary>The integrals and the spin-summed RDMs in the orbitals of the shells.</summary>
    private sealed class State(Hamiltonian hamiltonian, DensityMatrices rdms, Matrix orbitals)
    {
        private readonly int n = orbitals.Rows;
        private readonly Integrals integrals = hamiltonian.Integrals.Rotate(orbitals);
        private readonly double[] one = Tensor.Transform(RdmTensors.SpinSummedValues(rdms[1]), 2, orbitals);
        private readonly double[] two = Tensor.Transform(RdmTensors.SpinSummedValues(rdms[2]), 4, orbitals);

        public int Electrons => hamiltonian.Electrons;

        public double Occupation(int p) => one[p * n + p];

        /// <summary>⟨K† L⟩.</summary>
        public double Overlap(Rotation k, Rotation l) =>
            Hops(k.Y, k.X, l.X, l.Y) - Hops(k.Y, k.X, l.Y, l.X) - Hops(k.X, k.Y, l.X, l.Y) + Hops(k.X, k.Y, l.Y, l.X);

        /// <summary>
        /// ⟨[K†, [H, L]]⟩: minus the product of the derivatives of the integrals under K and of the RDMs under L. By
        /// their symmetry, each index of the integrals gives as much as the first.
        /// </summary>
        public double Cost(Rotation k, Rotation l)
        {
            double sum = 0;
            foreach ((int p, int from, double sign) in k.Moves)
            {
                foreach ((int target, int source, double otherSign) in l.Moves)
                {
                    double onFirstIndex = p == target ? GeneralisedFock(from, source) : 0;
                    sum += sign * otherSign * (onFirstIndex + OnOtherIndices(from, p, target, source));
                }
            }

            return -2 * sum;
        }

        private double GeneralisedFock(int p, int t)
        {
            double sum = 0;
            for (int q = 0; q < n; q++)
            {
                sum += integrals[p, q].Real * one[t * n + q];
                for (int at = 0; at < n * n; at++)
                    sum += integrals[p, q, at / n, at % n].Real * Pair(t, q, at / n, at % n);
            }

            return sum;
        }

        /// <summary>The integrals with the first index p and another x, times the RDMs with t and y there.</summary>
        private double OnOtherIndices(int p, int t, int x, int y)
        {
            double sum = integrals[p, x].Real * one[t * n + y];
            for (int at = 0; at < n * n; at++)
            {
                (int q, int r) = Math.DivRem(at, n);
                sum += integrals[p, x, q, r].Real * Pair(t, y, q, r);
                sum += integrals[p, q, x, r].Real * (Pair(t, q, y, r) + Pair(t, q, r, y));
            }

            return sum;
        }

        /// <summary>⟨E(p, q) E(r, s)⟩.</summary>
        private double Hops(int p, int q, int r, int s) => Pair(p, q, r, s) + (q == r ? one[p * n + s] : 0);

        private double Pair(int p, int q, int r, int s) => two[((p * n + q) * n + r) * n + s];
    }
}
