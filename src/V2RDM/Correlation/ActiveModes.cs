using V2RDM.Numerics;
using static V2RDM.Numerics.DenseTensor;

namespace V2RDM.Correlation;

/// <summary>The excitations within the active space, from the extended random-phase approximation.</summary>
/// <param name="Energies">ω, in hartree.</param>
/// <param name="Amplitudes">Z[t, u, k], of the operator Σ Z E(t, u).</param>
/// <param name="Densities">The transition densities σ[t, u, k].</param>
/// <param name="Dropped">The modes whose ω is imaginary or next to zero.</param>
internal sealed record ActiveModes(double[] Energies, DenseTensor Amplitudes, DenseTensor Densities, int Dropped)
{
    /// <summary>The least ω of a mode that is kept, in hartree.</summary>
    private const double Softest = 1e-4;

    /// <param name="electrons">The RDMs.</param>
    /// <param name="coreFock">f within the active space.</param>
    /// <param name="integrals">(tu|vw).</param>
    /// <param name="team">The threads.</param>
    public static ActiveModes Of(Carriers electrons, Matrix coreFock, DenseTensor integrals, WorkerTeam team)
    {
        double[] n = electrons.Occupations;
        IEnumerable<int> orbitals = Enumerable.Range(0, n.Length);
        Hop[] hops =
        [
            .. orbitals
                .SelectMany(_ => orbitals, (to, from) => new Hop(to, from, n[from] - n[to]))
                .Where(hop => hop.Weight > Carriers.Cut),
        ];
        (Matrix sum, Matrix difference) = Hessians(Commutator(electrons, coreFock, integrals, team), hops);

        // ω² are the eigenvalues of √(A + B) (A − B) √(A + B).
        Matrix root = SquareRoot(sum);
        (double[] squares, Matrix vectors) = Eigensolver.Decompose(Product.Congruence(root, difference));
        int dropped = squares.Count(square => square <= Softest * Softest);
        double[] energies = Array.ConvertAll(squares[dropped..], Math.Sqrt);
        Matrix minus = Product.Of(vectors.RowRange(dropped, energies.Length), root);
        Matrix plus = Product.Of(minus, difference);

        DenseTensor amplitudes = Zero(n.Length, n.Length, energies.Length);
        DenseTensor densities = Zero(amplitudes.Shape);
        foreach ((int h, (int to, int from, double weight)) in hops.Index())
        {
            for (int k = 0; k < energies.Length; k++)
            {
                double scale = 2 * Math.Sqrt(weight * energies[k]);
                amplitudes[to, from, k] = (plus[k, h] / energies[k] + minus[k, h]) / scale;
                amplitudes[from, to, k] = (plus[k, h] / energies[k] - minus[k, h]) / scale;
                densities[to, from, k] = weight * amplitudes[to, from, k];
                densities[from, to, k] = -weight * amplitudes[from, to, k];
            }
        }

        return new(energies, amplitudes, densities, dropped);
    }

    /// <summary>The same modes as the holes see them, which hop the other way.</summary>
    public ActiveModes OfHoles() =>
        this with
        {
            Amplitudes = Amplitudes.Permute("tuk->utk"),
            Densities = Densities.Permute("tuk->utk"),
        };

    /// <summary>⟨[E(t, u), [H, E(v, w)]]⟩.</summary>
    private static DenseTensor Commutator(Carriers electrons, Matrix coreFock, DenseTensor g, WorkerTeam team)
    {
        DenseTensor d = electrons.Pairs;
        DenseTensor half = Contract("uvxy,twxy->tuvw", g, d, team)
            .Plus(Contract("xvuy,xwty->tuvw", g, d, team))
            .Plus(Contract("xvyt,xwyu->tuvw", g, d, team), -1);
        Matrix generalised = electrons.GeneralisedFock(coreFock, g);
        for (int t = 0; t < electrons.Count; t++)
        {
            for (int u = 0; u < electrons.Count; u++)
            {
                for (int v = 0; v < electrons.Count; v++)
                {
                    half[t, u, v, t] += electrons.Occupations[t] * coreFock[u, v];
                    half[t, u, u, v] -= generalised[t, v];
                }
            }
        }

        return half.Plus(half.Permute("utwv->tuvw"));
    }

    /// <summary>A + B and A − B.</summary>
    private static (Matrix Sum, Matrix Difference) Hessians(DenseTensor commutator, Hop[] hops)
    {
        var sum = new Matrix(hops.Length, hops.Length);
        var difference = new Matrix(hops.Length, hops.Length);
        foreach ((int i, Hop left) in hops.Index())
        {
            foreach ((int j, Hop right) in hops.Index())
            {
                double norm = Math.Sqrt(left.Weight * right.Weight);
                double a = commutator[left.From, left.To, right.To, right.From] / norm;
                double b = commutator[left.To, left.From, right.To, right.From] / norm;
                sum[i, j] = a + b;
                difference[i, j] = a - b;
            }
        }

        return (sum.Symmetrised(), difference.Symmetrised());
    }

    /// <summary>Negative eigenvalues, which only a solver's noise makes at a minimum, are taken as zero.</summary>
    private static Matrix SquareRoot(Matrix symmetric)
    {
        (double[] values, Matrix vectors) = Eigensolver.Decompose(symmetric);
        for (int k = 0; k < values.Length; k++)
            Vectors.Scale(Math.Pow(Math.Max(values[k], 0), 0.25), vectors.Row(k), vectors.Row(k));
        return Product.Of(vectors.Transposed, vectors);
    }

    /// <summary>From a fuller natural orbital to an emptier one; the weight is the difference of their occupations.</summary>
    private readonly record struct Hop(int To, int From, double Weight);
}
