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
    private readonly PairIntegrals pairIntegrals;
    private readonly Matrix inputOneBody;
    private readonly int[] frozen;
    private readonly int[] active;
    private readonly int n;
    private Matrix orbitals;
    private Matrix coreFock;

    /// <summary>(u v|w p) at ((u·a + v)·a + w)·n + p, for a active orbitals.</summary>
    private double[] threeActive = [];

    public OrbitalSurface(Hamiltonian source, ActiveSpace space, WorkerTeam team)
    {
        if (!source.HasRealRestrictedOrbitals)
        {
            throw new InputException(
                $"Orbital optimisation needs real restricted orbitals and a spin-free Hamiltonian",
                $"leave out {Setting.OptimizeOrbitals}"
            );
        }

        this.source = source;
        n = source.Orbitals;
        (frozen, active) = space.Resolve(source);
        pairIntegrals = new PairIntegrals(source.Integrals, frozen.Length + active.Length, team);
        inputOneBody = new Matrix(n, n);
        for (int at = 0; at < n * n; at++)
            inputOneBody.Data[at] = source.Integrals[at / n, at % n].Real;
        Rotations = Rotations.Between(n, frozen, active);
    }

    /// <summary>Every rotation that can change the energy.</summary>
    public Rotations Rotations { get; }

    /// <summary>Moves to new orbitals, given as rows over the input's.</summary>
    public Hamiltonian MoveTo(Matrix rotation)
    {
        orbitals = rotation;
        pairIntegrals.Turn(orbitals.RowsAt([.. frozen, .. active]));
        Matrix h = Product.Congruence(orbitals, inputOneBody);
        Matrix coreDensity = Matrix.Identity(frozen.Length);
        Vectors.Scale(2, coreDensity.Data, coreDensity.Data);
        coreFock = Product.Congruence(orbitals, pairIntegrals.MeanField(coreDensity, first: 0));
        Vectors.AddScaled(1, h.Data, coreFock.Data);

        int a = active.Length;
        threeActive = Product.Of(pairIntegrals.ThreeOccupied(frozen.Length, a), orbitals.Transposed).Data;
        Complex OneBody(int u, int v) => (coreFock[active[u], active[v]] + coreFock[active[v], active[u]]) / 2;
        Complex TwoBody(int u, int v, int w, int x) => threeActive[((u * a + v) * a + w) * n + active[x]];
        Integrals integrals = source.Integrals.Derive(a, OneBody, TwoBody);
        double constant = source.Constant + frozen.Sum(i => h[i, i] + coreFock[i, i]);
        int electrons = source.Electrons - 2 * frozen.Length;
        return new(source.Kind, integrals, constant, electrons, source.SpinProjection)
        {
            Origin = source.Origin.Among(active),
        };
    }

    /// <summary>The derivatives at the present orbitals, for the RDMs of their active space.</summary>
    public OrbitalDerivatives Derivatives(DensityMatrices rdms)
    {
        int a = active.Length;
        Matrix one = Matrix.Over(Array.ConvertAll(rdms.SpinSummed(1), z => z.Real), a, a);
        Matrix two = Matrix.Over(Array.ConvertAll(rdms.SpinSummed(2), z => z.Real), a * a * a, a);
        Matrix fock = Product.Congruence(orbitals, pairIntegrals.MeanField(one, first: frozen.Length));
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

        return new(general, fock, occupations);
    }
}
