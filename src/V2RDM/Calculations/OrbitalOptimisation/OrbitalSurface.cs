using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;

namespace V2RDM.Calculations;

/// <summary>
/// The active-space Hamiltonian in rotated orbitals, and the energy's derivatives with respect to further rotation.
/// Only integrals with three active indices are transformed; the frozen orbitals enter through their Fock matrix.
/// </summary>
internal sealed class OrbitalSurface
{
    private readonly Hamiltonian source;
    private readonly WorkerTeam team;
    private readonly int[] frozen;
    private readonly int[] active;
    private readonly double[] g;
    private readonly int n;
    private Matrix orbitals;
    private Matrix coreFock;

    /// <summary>(p u|v w) at ((u·a + v)·a + w)·n + p, for a active orbitals.</summary>
    private double[] threeActive = [];

    public OrbitalSurface(Hamiltonian source, ActiveSpace space, bool useSymmetry, WorkerTeam team)
    {
        if (source.Kind != OrbitalKind.Restricted || !source.Integrals.IsEightFold || source.Integrals.IsComplex)
        {
            throw new InputException(
                $"Orbital optimisation needs real restricted orbitals and a spin-free Hamiltonian",
                $"leave out --optimize-orbitals"
            );
        }

        this.source = source;
        this.team = team;
        n = source.Orbitals;
        (frozen, active) = space.Resolve(source);
        MemoryBudget.RequireArray(
            Math.Pow(n, 4),
            14,
            $"Optimising {n} orbitals",
            "write the file with fewer empty orbitals"
        );
        g = source.Integrals.TwoBodyTensor(team);

        // Rotations within one role change nothing, and those between irreps have no gradient.
        Irrep[] labels = Symmetry.Find(source, useSymmetry ? 64 : 0, 1e-7).Labels;
        bool SameRole(int p, int q) =>
            frozen.Contains(p) == frozen.Contains(q) && active.Contains(p) == active.Contains(q);
        bool SameIrrep(int p, int q) =>
            labels[p] == labels[q] && source.Irreps?.Parities[p] == source.Irreps?.Parities[q];
        IEnumerable<(int P, int Q)> all = Combinations.Tuples(n, 2).Select(pair => (pair[0], pair[1]));
        Pairs = [.. all.Where(pair => !SameRole(pair.P, pair.Q) && SameIrrep(pair.P, pair.Q))];
    }

    /// <summary>
    /// The rotations that matter: each adds a share of orbital Q to orbital P, and takes as much of P from Q.
    /// </summary>
    public (int P, int Q)[] Pairs { get; }

    /// <summary>Moves to new orbitals, given as rows over the input's.</summary>
    public Hamiltonian MoveTo(Matrix rotation)
    {
        orbitals = rotation;
        int a = active.Length;
        var inputOneBody = new Matrix(n, n);
        for (int at = 0; at < n * n; at++)
            inputOneBody.Data[at] = source.Integrals[at / n, at % n].Real;
        Matrix h = Product.Congruence(orbitals, inputOneBody);
        Matrix core = RowsOf(frozen);
        Matrix density = Product.Of(core.Transposed, core);
        Vectors.Scale(2, density.Data, density.Data);
        coreFock = MeanField(density);
        Vectors.AddScaled(1, h.Data, coreFock.Data);

        double[] lastUntransformed = Tensor.Transform(g, 3, RowsOf(active), team);
        threeActive = Product.Of(Matrix.Over(lastUntransformed, n, a * a * a).Transposed, orbitals.Transposed).Data;
        Complex OneBody(int u, int v) => (coreFock[active[u], active[v]] + coreFock[active[v], active[u]]) / 2;
        Complex TwoBody(int u, int v, int w, int x) => threeActive[((u * a + v) * a + w) * n + active[x]];
        Integrals integrals = source.Integrals.Derive(a, OneBody, TwoBody);
        double constant = source.Constant + frozen.Sum(i => h[i, i] + coreFock[i, i]);
        int electrons = source.Electrons - 2 * frozen.Length;
        return new(source.Kind, integrals, constant, electrons, source.SpinProjection)
        {
            Irreps = source.Irreps?.Of(active),
        };
    }

    /// <summary>
    /// The gradient for each pair at the present orbitals, from the generalised Fock matrix, and an estimate of the
    /// curvature.
    /// </summary>
    public (double[] Gradient, double[] Curvature) Derivatives(DensityMatrices rdms)
    {
        int a = active.Length;
        Matrix one = Matrix.Over(Array.ConvertAll(rdms.SpinSummed(1), z => z.Real), a, a);
        Matrix two = Matrix.Over(Array.ConvertAll(rdms.SpinSummed(2), z => z.Real), a * a * a, a);
        Matrix fock = MeanField(Product.Congruence(RowsOf(active).Transposed, one));
        Vectors.AddScaled(1, coreFock.Data, fock.Data);
        Matrix correlated = Product.Of(two.Transposed, Matrix.Over(threeActive, a * a * a, n));
        var general = new Matrix(n, n);
        var occupations = new double[n];
        foreach (int i in frozen)
        {
            occupations[i] = 2;
            Vectors.Scale(2, fock.Row(i), general.Row(i));
        }

        for (int u = 0; u < a; u++)
        {
            occupations[active[u]] = one[u, u];
            correlated.Row(u).CopyTo(general.Row(active[u]));
            for (int v = 0; v < a; v++)
                Vectors.AddScaled(one[u, v], coreFock.Row(active[v]), general.Row(active[u]));
        }

        var gradient = new double[Pairs.Length];
        var curvature = new double[Pairs.Length];
        for (int k = 0; k < Pairs.Length; k++)
        {
            (int p, int q) = Pairs[k];
            double exchanged = occupations[p] * fock[q, q] + occupations[q] * fock[p, p];
            gradient[k] = 2 * (general[p, q] - general[q, p]);
            curvature[k] = 2 * (exchanged - general[p, p] - general[q, q]);
        }

        return (gradient, curvature);
    }

    private Matrix RowsOf(int[] chosen)
    {
        var rows = new Matrix(chosen.Length, n);
        for (int i = 0; i < chosen.Length; i++)
            orbitals.Row(chosen[i]).CopyTo(rows.Row(i));
        return rows;
    }

    /// <summary>J − K/2 of a density over the input's orbitals, in the present ones.</summary>
    private Matrix MeanField(Matrix density)
    {
        var field = new Matrix(n, n);
        team.For(n, (p, _) =>
        {
            for (int q = 0; q < n; q++)
            {
                Matrix part = new(g, (p * n + q) * n * n, n, n, n, 1);
                field[p, q] += Vectors.Dot(density.Data, g.AsSpan(part.Offset));
                for (int r = 0; r < n; r++)
                    field[p, r] -= Vectors.Dot(part.Row(r), density.Row(q)) / 2;
            }
        });
        return Product.Congruence(orbitals, field);
    }
}
