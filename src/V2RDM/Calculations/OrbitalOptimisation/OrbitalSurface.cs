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
                $"Orbital optimisation needs real restricted orbitals and a spin-free Hamiltonian; leave out --optimize-orbitals."
            );
        }
        (this.source, this.team, n, (frozen, active)) = (source, team, source.Orbitals, space.Resolve(source));
        MemoryBudget.RequireArray(
            Math.Pow(n, 4),
            14,
            $"Optimising {n} orbitals",
            "write the file with fewer empty orbitals"
        );
        g = source.Integrals.TwoBodyTensor(team);

        // Rotations within one role change nothing, and those between irreps have no gradient.
        Irrep[] labels = Symmetry.Find(source, useSymmetry ? 64 : 0, 1e-7).Labels;
        int Role(int p) =>
            frozen.Contains(p) ? 0
            : active.Contains(p) ? 1
            : 2;
        bool Alike(int p, int q) => labels[p] == labels[q] && source.Irreps?.Parities[p] == source.Irreps?.Parities[q];
        Pairs =
        [
            .. Combinations
                .Tuples(n, 2)
                .Where(pair => Role(pair[0]) != Role(pair[1]) && Alike(pair[0], pair[1]))
                .Select(pair => (pair[0], pair[1])),
        ];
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
        var h = new Matrix(n, n);
        for (int at = 0; at < n * n; at++)
            h.Data[at] = source.Integrals[at / n, at % n].Real;
        h = Product.Congruence(orbitals, h);
        Matrix core = RowsOf(frozen);
        Matrix rows = RowsOf(active);
        Matrix density = Product.Of(core.Transposed, core);
        Vectors.Scale(2, density.Data, density.Data);
        coreFock = MeanField(density);
        Vectors.AddScaled(1, h.Data, coreFock.Data);

        threeActive = Tensor.Transform(g, 3, rows, team);
        threeActive = Product.Of(Matrix.Over(threeActive, n, a * a * a).Transposed, orbitals.Transposed).Data;
        Integrals integrals = source.Integrals.Derive(
            a,
            (u, v) => (coreFock[active[u], active[v]] + coreFock[active[v], active[u]]) / 2,
            (u, v, w, x) => threeActive[((u * a + v) * a + w) * n + active[x]]
        );
        double constant = source.Constant + frozen.Sum(i => h[i, i] + coreFock[i, i]);
        return new(source.Kind, integrals, constant, source.Electrons - 2 * frozen.Length, source.SpinProjection)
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
        Matrix general = new(n, n);
        Matrix correlated = Product.Of(two.Transposed, Matrix.Over(threeActive, a * a * a, n));
        Vectors.AddScaled(1, coreFock.Data, fock.Data);
        var occupations = new double[n];
        foreach (int i in frozen)
            Vectors.Scale(occupations[i] = 2, fock.Row(i), general.Row(i));
        for (int u = 0; u < a; u++)
        {
            occupations[active[u]] = one[u, u];
            correlated.Row(u).CopyTo(general.Row(active[u]));
            for (int v = 0; v < a; v++)
                Vectors.AddScaled(one[u, v], coreFock.Row(active[v]), general.Row(active[u]));
        }

        return (
            Array.ConvertAll(Pairs, pair => 2 * (general[pair.P, pair.Q] - general[pair.Q, pair.P])),
            Array.ConvertAll(Pairs, pair =>
                2
                * (
                    occupations[pair.P] * fock[pair.Q, pair.Q]
                    + occupations[pair.Q] * fock[pair.P, pair.P]
                    - general[pair.P, pair.P]
                    - general[pair.Q, pair.Q]
                )
            )
        );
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
