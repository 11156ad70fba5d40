using System.Numerics;
using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Hamiltonians;

/// <summary>
/// H = constant + Σ h(p,q) a†p aq + ½ Σ (pq|rs) a†p a†r as aq in orthonormal orbitals, in hartree, with the number of
/// electrons it is meant for. Immutable. Spin orbital 2i is orbital i with spin α, and 2i + 1 with spin β.
/// </summary>
public sealed class Hamiltonian
{
    internal Hamiltonian(
        OrbitalKind kind,
        Integrals integrals,
        double constant,
        int electrons,
        HalfInteger? spinProjection = null
    )
    {
        Kind = kind;
        Integrals = integrals;
        Constant = constant;
        Electrons = electrons;
        if (electrons < 0 || electrons > Modes)
        {
            throw new InputException(
                $"{electrons} electrons do not fit in {Orbitals} orbitals; give a number from 0 to {Modes}."
            );
        }

        SpinProjection = spinProjection ?? HalfInteger.FromTwice(electrons % 2);
    }

    /// <summary>What the orbitals are.</summary>
    public OrbitalKind Kind { get; }

    /// <summary>The number of spatial orbitals, or of spinors.</summary>
    public int Orbitals => Kind is OrbitalKind.Restricted or OrbitalKind.Spinors ? Integrals.Size : Integrals.Size / 2;

    /// <summary>The number of electrons.</summary>
    public int Electrons { get; }

    /// <summary>(Nα − Nβ)/2 as the input states it, which sets the default spin.</summary>
    public HalfInteger SpinProjection { get; }

    /// <summary>The constant energy, in hartree: nuclear repulsion and any frozen core.</summary>
    public double Constant { get; }

    /// <summary>The t of a Hubbard model, whose energies are in its units and not in hartree; otherwise null.</summary>
    public double? Hopping => Origin.Hopping;

    /// <summary>
    /// For one that was made from arrays: any signs that they are in another convention than the one they were read in.
    /// For a lattice: any parameter that a short direction keeps from its usual effect.
    /// </summary>
    public IReadOnlyList<Remark> Remarks { get; internal set; } = [];

    /// <summary>Over spatial orbitals if <see cref="Kind"/> is restricted, and over modes otherwise.</summary>
    internal Integrals Integrals { get; }

    /// <summary>The number of spin orbitals or spinors.</summary>
    internal int Modes => Kind == OrbitalKind.Restricted ? 2 * Integrals.Size : Integrals.Size;

    /// <summary>Whether it is spin-free, with the eight-fold symmetry of real orbitals.</summary>
    internal bool HasRealRestrictedOrbitals =>
        Kind == OrbitalKind.Restricted && Integrals is { IsEightFold: true, IsComplex: false };

    internal Origin Origin { get; init; } = Origin.Unknown;

    /// <summary>Orbitals, as rows over the indices of the integrals, in which a lattice shows its symmetry.</summary>
    internal Matrix? AdaptedOrbitals => Origin.Lattice?.StandingWaves(spins: Integrals.Size / Orbitals);

    /// <summary>J for an atomic shell, nothing for other spinors, and S otherwise.</summary>
    internal AngularMomentum? Momentum =>
        Kind == OrbitalKind.Spinors ? Origin.ShellMomentum : AngularMomentum.OfSpin(Orbitals);

    /// <summary>The same where its square is defined, which between unrestricted orbitals it is not.</summary>
    internal AngularMomentum? SquarableMomentum => Kind == OrbitalKind.Unrestricted ? null : Momentum;

    /// <summary>A spin-free Hamiltonian over n real spatial orbitals.</summary>
    /// <param name="oneBody">h(p,q) at p·n + q.</param>
    /// <param name="twoBody">(pq|rs), chemists' order, at ((p·n + q)·n + r)·n + s.</param>
    /// <param name="electrons">The number of electrons.</param>
    /// <param name="constant">The constant energy.</param>
    /// <exception cref="InputException">The arrays do not match, or the Hamiltonian is not Hermitian.</exception>
    public static Hamiltonian FromRealArrays(double[] oneBody, double[] twoBody, int electrons, double constant = 0)
    {
        static Complex[] Widen(double[] numbers) => Array.ConvertAll(numbers, x => (Complex)x);
        return FromArrays(OrbitalKind.Restricted, Widen(oneBody), Widen(twoBody), electrons, constant);
    }

    /// <summary>A real or complex Hermitian Hamiltonian of any kind.</summary>
    /// <param name="kind">
    /// If restricted, the n indices are spatial orbitals; otherwise they are spin orbitals or spinors.
    /// </param>
    /// <param name="oneBody">h(p,q) at p·n + q.</param>
    /// <param name="twoBody">(pq|rs), chemists' order, at ((p·n + q)·n + r)·n + s.</param>
    /// <param name="electrons">The number of electrons.</param>
    /// <param name="constant">The constant energy.</param>
    /// <exception cref="InputException">The arrays do not match, or the Hamiltonian is not Hermitian.</exception>
    public static Hamiltonian FromArrays(
        OrbitalKind kind,
        Complex[] oneBody,
        Complex[] twoBody,
        int electrons,
        double constant = 0
    ) => IntegralArrays.ToHamiltonian(kind, oneBody, twoBody, electrons, constant);

    /// <summary>
    /// This Hamiltonian plus B·S, with B in atomic units. The result acts on spin, so S and M are free by default.
    /// </summary>
    /// <exception cref="InputException">
    /// The orbitals are spinors, or are unrestricted and the field is not along z.
    /// </exception>
    public Hamiltonian WithField(double x, double y, double z) => MagneticField.Add(this, x, y, z);

    /// <summary>
    /// The same with the irreps of its orbitals, so that a calculation can ask for the irrep of a state.
    /// </summary>
    /// <param name="labels">
    /// One for each index of the integrals, as an FCIDUMP's ORBSYM: from 1 in Molpro's order, or from 0 in PySCF's.
    /// </param>
    /// <param name="pointGroup">D2h or a subgroup, such as C2v, if the irreps are to have names.</param>
    /// <exception cref="InputException">The integrals do not have that symmetry.</exception>
    public Hamiltonian WithIrreps(IReadOnlyList<int> labels, string? pointGroup = null)
    {
        ArgumentNullException.ThrowIfNull(labels);
        if (labels.Count != Integrals.Size)
            throw new InputException(
                $"There are {labels.Count} labels of irreps for {Integrals.Size} orbitals; give one for each."
            );
        IrrepLabels read = IrrepLabels.Interpret(this, [.. labels])
            ?? throw new InputException(
                $"The integrals break the symmetry of the orbitals' labels",
                $"give those of D2h or a subgroup from 1 to 8, in the order of the orbitals"
            );
        return WithLabels(read.In(pointGroup));
    }

    /// <summary>The Hamiltonian of an active space, with the frozen orbitals folded into h and the constant.</summary>
    /// <exception cref="InputException">The space does not fit these orbitals and electrons.</exception>
    public Hamiltonian InActiveSpace(ActiveSpace space) =>
        (space ?? throw new ArgumentNullException(nameof(space))).Fold(this);

    /// <summary>
    /// The energy, in hartree, of the lowest single determinant that a local search finds among these orbitals with the
    /// given (Nα − Nβ)/2, by default <see cref="SpinProjection"/>. In SCF orbitals it is normally the SCF energy.
    /// </summary>
    /// <exception cref="InputException">The electrons cannot have that projection.</exception>
    public double LowDeterminantEnergy(HalfInteger? spinProjection = null) =>
        LowDeterminant.Of(this, spinProjection ?? SpinProjection).Energy;

    /// <summary>
    /// The same among closed-shell determinants: in RHF orbitals, normally the RHF energy. Null unless the orbitals are
    /// restricted and the number of electrons is even.
    /// </summary>
    public double? ClosedShellEnergy() => LowDeterminant.ClosedShell(this)?.Energy;

    /// <summary>h(p, q) between modes.</summary>
    internal Complex OneBody(int p, int q)
    {
        if (Kind != OrbitalKind.Restricted)
            return Integrals[p, q];
        return SameSpin(p, q) ? Integrals[p >> 1, q >> 1] : default;
    }

    /// <summary>(pq|rs) between modes.</summary>
    internal Complex TwoBody(int p, int q, int r, int s)
    {
        if (Kind != OrbitalKind.Restricted)
            return Integrals[p, q, r, s];
        return SameSpin(p, q) && SameSpin(r, s) ? Integrals[p >> 1, q >> 1, r >> 1, s >> 1] : default;
    }

    /// <summary>The coefficient of a†p a†q as ar for p &lt; q and r &lt; s.</summary>
    internal Complex Antisymmetrised(int p, int q, int r, int s) => TwoBody(p, r, q, s) - TwoBody(p, s, q, r);

    /// <summary>
    /// The same Hamiltonian over new orbitals, given as rows over the indices of <see cref="Integrals"/>.
    /// </summary>
    internal Hamiltonian Rotate(Matrix orbitals, WorkerTeam? team = null) =>
        new(Kind, Integrals.Rotate(orbitals, team), Constant, Electrons, SpinProjection)
        {
            Origin = Origin.Rotated(orbitals),
        };

    /// <summary>The same without the integrals that break its <see cref="IrrepLabels"/>.</summary>
    internal Hamiltonian Symmetrised() =>
        new(Kind, IrrepLabels.Require(this).Clean(Integrals), Constant, Electrons, SpinProjection) { Origin = Origin };

    internal Hamiltonian WithLabels(IrrepLabels labels) =>
        new(Kind, Integrals, Constant, Electrons, SpinProjection)
        {
            Origin = Origin with { Irreps = labels },
            Remarks = Remarks,
        };

    /// <summary>The same with another default spin.</summary>
    internal Hamiltonian WithSpinProjection(HalfInteger projection) =>
        new(Kind, Integrals, Constant, Electrons, projection) { Origin = Origin };

    private static bool SameSpin(int p, int q) => ((p ^ q) & 1) == 0;
}
