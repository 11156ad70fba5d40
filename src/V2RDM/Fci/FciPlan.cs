using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Fci;

/// <summary>
/// The determinants that an FCI calculation searches, and the memory for that. It refuses what cannot fit.
/// </summary>
internal sealed class FciPlan
{
    private const int MostOrbitals = 64;
    private const int MostFlips = 6;

    /// <summary>Each irrep is a search of its own, so labels of other orders may make only so many.</summary>
    private const int MostMomenta = 256;

    /// <summary>The irrep of each mode.</summary>
    private readonly Irrep[] labels;

    /// <summary>The one parity to search, if the caller has named an irrep.</summary>
    private readonly ulong? parity;

    /// <summary>Whether α and β electrons have a string each. Otherwise every electron is in the α string.</summary>
    private readonly bool twoStrings;

    /// <param name="hamiltonian">The Hamiltonian.</param>
    /// <param name="sector">The quantum numbers.</param>
    /// <param name="useSymmetry">Whether to block by the symmetry of the integrals.</param>
    /// <param name="roots">The states that will be held.</param>
    public FciPlan(Hamiltonian hamiltonian, Sector sector, bool useSymmetry, int roots = 1)
    {
        Hamiltonian = hamiltonian;
        Sector = sector;
        IsProjected = sector.Total is not null && hamiltonian.Kind == OrbitalKind.SpinOrbitals;
        twoStrings = hamiltonian.Kind != OrbitalKind.Spinors && Symmetry.ConservesProjection(hamiltonian);
        RefuseTooManyOrbitals();
        int flips = useSymmetry && sector.Irrep is null ? MostFlips : 0;
        Irrep[] found = Symmetry.Find(hamiltonian, flips, 1e-7, sector.OperatorToKeep(hamiltonian), MostMomenta).Labels;
        if (sector.Irrep is { } wanted)
        {
            var declared = IrrepLabels.Require(hamiltonian);
            parity = (ulong)declared.ParityOf(wanted);
            found = declared.WithChargesOf(found);
        }

        int modesPerLabel = hamiltonian.Modes / found.Length;
        labels = [.. Enumerable.Range(0, hamiltonian.Modes).Select(mode => found[mode / modesPerLabel])];
        (Capacity, Bytes) = RequireMemory(roots);
    }

    public Hamiltonian Hamiltonian { get; }

    public Sector Sector { get; }

    /// <summary>Whether H does not conserve the total spin that is asked for, and is projected onto it.</summary>
    public bool IsProjected { get; }

    /// <summary>The most vectors that Davidson's method may keep.</summary>
    public int Capacity { get; }

    /// <summary>The estimated memory.</summary>
    public double Bytes { get; }

    /// <summary>Twice the M at which the state is searched; null if all are searched.</summary>
    public int? TwiceProjection => IsProjected ? Sector.Projection?.Twice : (Sector.Total ?? Sector.Projection)?.Twice;

    /// <summary>The ways to divide the electrons between the two strings.</summary>
    public IEnumerable<(int Alphas, int Betas)> Splits()
    {
        int electrons = Sector.Electrons;
        if (!twoStrings)
            return [(electrons, 0)];
        int unpaired = Math.Min(electrons, Hamiltonian.Modes - electrons);
        int reach = Math.Min(unpaired, Sector.Total?.Twice ?? electrons);
        bool IsSearched(int twiceM) => TwiceProjection is { } wanted ? twiceM == wanted : Math.Abs(twiceM) <= reach;
        IEnumerable<int> alphaCounts = Enumerable
            .Range(0, electrons + 1)
            .Where(alphas => IsSearched(2 * alphas - electrons));
        return alphaCounts.Select(alphas => (alphas, electrons - alphas));
    }

    /// <summary>The α strings for spin 0, and the β strings for spin 1.</summary>
    public StringSpace Strings(int spin, int electrons)
    {
        int[] modes = [.. Enumerable.Range(0, Hamiltonian.Modes).Where(mode => (twoStrings ? mode % 2 : 0) == spin)];
        Irrep[] own = Array.ConvertAll(modes, mode => twoStrings ? labels[mode] with { Charge = 0 } : labels[mode]);
        return new(modes, own, electrons);
    }

    /// <summary>The determinants of each irrep that is searched.</summary>
    public IEnumerable<DeterminantSpace> Spaces(StringSpace alpha, StringSpace beta)
    {
        bool HasParity(Irrep irrep) => parity is null || parity == irrep.Parity;
        bool HasProjection(Irrep irrep) => twoStrings || TwiceProjection is null || TwiceProjection == irrep.Charge;
        IEnumerable<Irrep> irreps = alpha.Irreps.SelectMany(a => beta.Irreps.Select(b => a + b)).Distinct();
        return irreps.Where(HasParity).Where(HasProjection).Select(irrep => new DeterminantSpace(alpha, beta, irrep));
    }

    private static FormattableString Remedy =>
        $"use fewer orbitals ({Setting.Frozen}, {Setting.Active}), or solve with {Setting.Bracket} for bounds on both sides";

    /// <summary>The length of a string.</summary>
    private int Bits => twoStrings ? Hamiltonian.Modes / 2 : Hamiltonian.Modes;

    /// <summary>Before the search for symmetry, whose time grows as n⁴.</summary>
    private void RefuseTooManyOrbitals()
    {
        if (Bits > MostOrbitals)
            throw new InputException($"FCI in {Bits} orbitals is past the limit of {MostOrbitals}", Remedy);
    }

    private (int Capacity, double Bytes) RequireMemory(int roots)
    {
        bool complex = Hamiltonian.Integrals.IsComplex;
        double irreps = labels.Select(label => label with { Charge = 0 }).Distinct().Count();
        double Strings(int electrons) => Combinations.Count(Bits, electrons);
        double determinants = Splits().Max(split => Strings(split.Alphas) * Strings(split.Betas));
        double strings = Splits().Max(split => Strings(split.Alphas) + Strings(split.Betas));
        double fullest = Splits().Max(split => Math.Max(split.Alphas, split.Betas));
        double singles = fullest * (Bits - fullest + 1);

        double vectorBytes = determinants / irreps * (complex ? 16 : 8);
        double tableBytes = strings * (100 + 28 * singles + (complex ? 6 : 3) * singles * singles / irreps);
        double vectorsThatFit = (MemoryBudget.Available / 3 - tableBytes) / vectorBytes / 2;
        int capacity = (int)Math.Clamp(vectorsThatFit, 4, vectorBytes < 1e6 ? 32 : 12);

        // A further root is held among the best, among those of its irrep, and over all irreps as a wavefunction.
        double furtherVectors = (roots - 1) * (2 + irreps);
        double bytes = tableBytes + vectorBytes * (2 * capacity + 5 + irreps + furtherVectors);
        FormattableString what = $"FCI over {determinants:G4} determinants";
        MemoryBudget.Require(bytes, what, Remedy);
        if (determinants > int.MaxValue / 2)
            throw new InputException($"{what} is past the limit of 1e9", Remedy);
        return (capacity, bytes);
    }
}
