using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Rdms;

/// <summary>
/// The reduced density matrices of one state, in the input's orbitals. Each is computed when first asked for.
/// </summary>
public sealed class DensityMatrices
{
    private readonly Lazy<ReducedDensityMatrix>[] matrices;
    private bool? blocked;

    internal DensityMatrices(
        OrbitalKind kind,
        AngularMomentum? momentum,
        int highestOrder,
        Func<int, ReducedDensityMatrix> compute
    )
    {
        Kind = kind;
        Momentum = momentum;
        matrices = new Lazy<ReducedDensityMatrix>[highestOrder];
        for (int i = 0; i < highestOrder; i++)
        {
            int order = i + 1;
            matrices[i] = new(() => compute(order));
        }
    }

    /// <summary>What the orbitals are.</summary>
    public OrbitalKind Kind { get; }

    /// <summary>
    /// The highest order available: 4 from FCI, and 2 from v2RDM unless its conditions include D3 or D4.
    /// </summary>
    public int HighestOrder => matrices.Length;

    /// <summary>S, or J for an atomic shell; null for other spinors.</summary>
    internal AngularMomentum? Momentum { get; }

    /// <summary>The compact form, if these are the RDMs of a lattice that was solved in its Bloch waves.</summary>
    internal WaveRdms? InWaves { get; private init; }

    internal CumulantExpansion Expansion => field ??= new(this);

    internal int Electrons => (int)Math.Round(this[1].Trace());

    /// <summary>Whether every element between different projections is zero.</summary>
    internal bool ConservesProjection =>
        blocked ??= Momentum is not null && IsBlockedByProjection(this[1]) && IsBlockedByProjection(this[2]);

    internal int Modes => this[1].Modes;

    /// <summary>Whether α and β share their spatial orbitals, so that S² and sums over spin mean something.</summary>
    internal bool HasSpin => Kind is OrbitalKind.Restricted or OrbitalKind.SpinOrbitals;

    /// <summary>The RDM of an order from 1 to <see cref="HighestOrder"/>, over spin orbitals or spinors.</summary>
    /// <exception cref="InputException">That order is not available, or does not fit in memory.</exception>
    public ReducedDensityMatrix this[int order] =>
        order >= 1 && order <= HighestOrder
            ? matrices[order - 1].Value
            : throw new InputException(
                $"The {order}-RDM is not available; this state has those of order 1 to {HighestOrder}."
            );

    /// <summary>
    /// The eigenvalues of the 1-RDM, descending: summed over spin (0 to 2) where α and β share their orbitals,
    /// and otherwise of each spin orbital or spinor (0 to 1).
    /// </summary>
    public double[] NaturalOccupations()
    {
        ReducedDensityMatrix gamma = this[1];
        Complex Element(int p, int q) => HasSpin ? gamma[2 * p, 2 * q] + gamma[2 * p + 1, 2 * q + 1] : gamma[p, q];
        double[] values = Hermitian.Eigenvalues(HasSpin ? Modes / 2 : Modes, gamma.IsComplex, Element);
        Array.Reverse(values);
        return values;
    }

    /// <summary>
    /// For each orbital, −Σ w ln w over its four states: from 0 for one that is not entangled with the others, to ln 4.
    /// For an open shell it depends on M.
    /// </summary>
    /// <exception cref="InputException">α and β do not share their orbitals.</exception>
    public double[] OrbitalEntropies()
    {
        double Entropy(int orbital)
        {
            (int up, int down) = (2 * orbital, 2 * orbital + 1);
            double both = this[2][[up, down], [up, down]].Real;
            double mean = (this[1][up, up] + this[1][down, down]).Real / 2;
            double polarisation = (this[1][up, up] - this[1][down, down]).Real / 2;
            double spin = double.Hypot(polarisation, this[1][up, down].Magnitude);
            double[] weights = [1 - 2 * mean + both, mean + spin - both, mean - spin - both, both];
            return Math.Max(0, weights.Where(weight => weight > 0).Sum(weight => -weight * Math.Log(weight)));
        }

        return [.. Enumerable.Range(0, SpatialOrbitals()).Select(Entropy)];
    }

    /// <summary>
    /// A spin-summed RDM of n orbitals, row-major in PySCF's order: dm1[p, q] = Σ ⟨q† p⟩, dm2[p, q, r, s] = Σ ⟨p† r† s
    /// q⟩, and so on up. The energy is constant + Σ h(p,q) dm1[q, p] + ½ Σ (pq|rs) dm2[p, q, r, s].
    /// </summary>
    /// <exception cref="InputException">
    /// α and β do not share their orbitals, or the tensor does not fit in memory.
    /// </exception>
    public Complex[] SpinSummed(int order)
    {
        SpatialOrbitals();
        return RdmTensors.SpinSummed(this[order]);
    }

    /// <summary>
    /// The cumulant Δ: the part of an RDM that lower orders do not determine. At order 1 it is the RDM.
    /// </summary>
    /// <exception cref="InputException">That order is not available, or does not fit in memory.</exception>
    public ReducedDensityMatrix Cumulant(int order) => Expansion.Cumulant(this[order].Order);

    /// <summary>
    /// κ = D − Δ, for an order from 1 to 4. Above <see cref="HighestOrder"/> it is the reconstruction of the RDM
    /// with the unknown cumulants set to zero.
    /// </summary>
    /// <exception cref="InputException">It does not fit in memory.</exception>
    public ReducedDensityMatrix NonCumulant(int order) => Expansion.NonCumulant(CheckOrder(order));

    /// <summary>
    /// The tensor components that cut a matrix of some order into blocks: by spin, or by J for an atomic shell.
    /// </summary>
    /// <param name="order">From 1 to 4.</param>
    /// <param name="complete">
    /// Whether to give every spin coupling, orthonormal. If not, each λ has the one coupling of Liebert, Schilling and
    /// Mazziotti, weighted by the root of λ's multiplicity. The two differ from order 3; J couplings are always
    /// complete.
    /// </param>
    /// <exception cref="InputException">Neither S nor J is defined for these orbitals.</exception>
    public IReadOnlyList<TensorComponent> Components(int order, bool complete = false)
    {
        CheckOrder(order);
        if (Kind == OrbitalKind.Spinors && Momentum is not null)
            return TensorComponent.OfShells(Momentum, order);
        SpinFunction[] functions = complete ? SpinFunction.Orthonormal(order) : SpinFunction.OnePerRank(order);
        return TensorComponent.OfSpin(functions, SpatialOrbitals(), orthogonal: complete || order < 3);
    }

    /// <summary>
    /// The energy of these RDMs under a Hamiltonian over the same orbitals, in hartree, constant included.
    /// </summary>
    /// <exception cref="InputException">The numbers of orbitals differ.</exception>
    public double Energy(Hamiltonian hamiltonian)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        if (hamiltonian.Modes != Modes)
        {
            throw new InputException(
                $"The RDMs have {Modes} spin orbitals and the Hamiltonian {hamiltonian.Modes}",
                $"use the one they were computed for"
            );
        }

        double energy = hamiltonian.Constant + OneBodyEnergy(hamiltonian);
        int[][] pairs = Combinations.Tuples(Modes, 2);
        for (int a = 0; a < pairs.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                Complex integral = hamiltonian.Antisymmetrised(pairs[a][0], pairs[a][1], pairs[b][0], pairs[b][1]);
                energy += (a == b ? 1 : 2) * (integral * this[2][a, b]).Real;
            }
        }

        return energy;
    }

    internal static DensityMatrices Of(WaveRdms waves, int sites) =>
        new(OrbitalKind.Restricted, AngularMomentum.OfSpin(sites), waves.Values.Length, waves.OverSites)
        {
            InWaves = waves,
        };

    internal double OneBodyEnergy(Hamiltonian hamiltonian)
    {
        double energy = 0;
        for (int p = 0; p < Modes; p++)
        {
            for (int q = 0; q < Modes; q++)
                energy += (hamiltonian.OneBody(p, q) * this[1][p, q]).Real;
        }

        return energy;
    }

    private static int CheckOrder(int order) =>
        order is >= 1 and <= 4
            ? order
            : throw new InputException($"There is no order {order} here; choose from 1 to 4.");

    private bool IsBlockedByProjection(ReducedDensityMatrix matrix)
    {
        int Charge(int[] tuple) => tuple.Sum(mode => Momentum!.TwiceProjections[mode]);
        int[] charges = Array.ConvertAll(Combinations.Tuples(Modes, matrix.Order), Charge);
        (double[] real, double[]? imaginary) = matrix.Storage;
        for (int a = 0, slot = 0; a < charges.Length; a++)
        {
            for (int b = 0; b <= a; b++, slot++)
            {
                bool isZero = real[slot] == 0 && (imaginary is null || imaginary[slot] == 0);
                if (!isZero && charges[a] != charges[b])
                    return false;
            }
        }

        return true;
    }

    private int SpatialOrbitals()
    {
        if (HasSpin)
            return Modes / 2;
        string orbitals = Kind == OrbitalKind.Spinors ? "spinors" : "unrestricted orbitals";
        throw new InputException(
            $"Sums and couplings over spin are undefined for {orbitals}; use the RDMs over spin orbitals."
        );
    }
}
