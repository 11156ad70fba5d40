using System.Numerics;

namespace V2RDM.Hamiltonians;

/// <summary>An input's own symmetry labels, checked against its integrals.</summary>
/// <param name="Parities">For each index of the integrals, a number from 0 to 7; they multiply by exclusive or.</param>
/// <param name="Origin">The input's label of the totally symmetric irrep: 1 or 0.</param>
internal sealed record IrrepLabels(int[] Parities, int Origin)
{
    /// <summary>The irreps of D2h, the largest group.</summary>
    public const int Most = 8;

    /// <summary>Null if it is unknown.</summary>
    public PointGroup? Group { get; init; }

    private string[]? Names => Origin == 1 ? Group?.FromOne : Group?.FromZero;

    /// <summary>
    /// Reads labels as Molpro (from 1) or PySCF (from 0, modulo 10) writes them; null if neither fits the integrals.
    /// </summary>
    public static IrrepLabels? Interpret(Hamiltonian hamiltonian, int[] labels)
    {
        var molpro = new IrrepLabels(Array.ConvertAll(labels, label => label - 1), 1);
        if (molpro.Fits(hamiltonian))
            return molpro;
        var pyscf = new IrrepLabels(Array.ConvertAll(labels, label => label % 10), 0);
        return pyscf.Fits(hamiltonian) ? pyscf : null;
    }

    /// <exception cref="InputException">It has none.</exception>
    public static IrrepLabels Require(Hamiltonian hamiltonian) =>
        hamiltonian.Origin.Irreps
        ?? throw new InputException(
            $"This input has no valid ORBSYM labels to name an irrep by",
            $"make the integrals with a point group, or leave out {Setting.Irrep}"
        );

    /// <summary>Whether a group has an irrep for each of these.</summary>
    public bool AreOf(PointGroup group) => Parities.Max() < group.FromOne.Length;

    /// <summary>The same with the names of a point group, if one is given.</summary>
    /// <exception cref="InputException">It is unknown, or has too few irreps.</exception>
    public IrrepLabels In(string? name)
    {
        if (name is null)
            return this;
        PointGroup group = PointGroup.Find(name)
            ?? throw new InputException($"The point group '{name}' is unknown; choose from {PointGroup.Choices}.");
        if (AreOf(group))
            return this with { Group = group };
        throw new InputException(
            $"{group.Name} has no irrep for the label {Parities.Max() + Origin}",
            $"give the {Setting.PointGroup} in which the integrals were made"
        );
    }

    /// <summary>Null if it has none.</summary>
    public string? NameOf(int? irrep) => irrep is { } known ? Names?.ElementAtOrDefault(known - Origin) : null;

    /// <summary>The label of a name in any letter case. A″ may be written with two primes, or as Psi4's App.</summary>
    /// <exception cref="InputException">There is no such name.</exception>
    public int NumberOf(string name)
    {
        if (Names is not { } names)
        {
            throw new InputException(
                $"The point group of this input is unknown, so '{name}' names no irrep",
                $"give {Setting.PointGroup}, or the number that ORBSYM has"
            );
        }

        string plain = name.Replace('p', '\'').Replace("''", "\"", StringComparison.Ordinal);
        int parity = Array.FindIndex(names, own => own.Equals(plain, StringComparison.OrdinalIgnoreCase));
        return parity >= 0
            ? parity + Origin
            : throw new InputException($"{Group!.Name} has no irrep '{name}'; choose from {string.Join(", ", names)}.");
    }

    /// <summary>The labels that products of these can have.</summary>
    public int[] Products()
    {
        HashSet<int> products = [0];
        foreach (int parity in Parities)
            products.UnionWith([.. products.Select(product => product ^ parity)]);
        return [.. products.Order().Select(parity => parity + Origin)];
    }

    /// <summary>The labels of new indices, each of which stands for the given old one.</summary>
    public IrrepLabels Of(int[] indices) =>
        this with
        {
            Parities = Array.ConvertAll(indices, index => Parities[index]),
        };

    /// <summary>Those of new orbitals, given as rows over the old; null if one mixes irreps.</summary>
    public IrrepLabels? After(Matrix orbitals)
    {
        var parities = new int[orbitals.Rows];
        for (int row = 0; row < orbitals.Rows; row++)
        {
            IEnumerable<int> used = Enumerable.Range(0, orbitals.Columns).Where(p => orbitals[row, p] != 0);
            if (used.Select(p => Parities[p]).Distinct().ToArray() is not [int only])
                return null;
            parities[row] = only;
        }

        return this with
        {
            Parities = parities,
        };
    }

    /// <summary>The parity that an irrep's label stands for.</summary>
    public int ParityOf(int irrep)
    {
        if (irrep >= Origin && irrep < Origin + Most)
            return irrep - Origin;
        throw new InputException(
            $"There is no irrep {irrep}; this input's ORBSYM labels run from {Origin} to at most {Origin + Most - 1}."
        );
    }

    /// <summary>
    /// For spatial orbitals, the labels of the irreps that have a state of these electrons and this spin.
    /// </summary>
    public int[] WithStates(Sector sector)
    {
        bool HasState(int parity) =>
            IrrepFilling.Earliest(Parities, sector.Electrons, sector.LeastUnpaired, parity) is not null;
        return [.. Enumerable.Range(0, Most).Where(HasState).Select(parity => parity + Origin)];
    }

    /// <summary>These labels with the charges of some others.</summary>
    public Irrep[] WithChargesOf(Irrep[] found) =>
        [.. found.Select((label, p) => label with { Parity = (ulong)Parities[p] })];

    /// <summary>
    /// The integrals without what breaks these labels. No state of one irrep has any energy from that.
    /// </summary>
    public Integrals Clean(Integrals integrals)
    {
        Complex OneBody(int p, int q) => Parities[p] == Parities[q] ? integrals[p, q] : 0;
        Complex TwoBody(int p, int q, int r, int s) =>
            (Parities[p] ^ Parities[q]) == (Parities[r] ^ Parities[s]) ? integrals[p, q, r, s] : 0;
        return integrals.Derive(integrals.Size, OneBody, TwoBody);
    }

    private bool Fits(Hamiltonian hamiltonian)
    {
        if (!Array.TrueForAll(Parities, parity => parity is >= 0 and < Most))
            return false;
        Irrep[] irreps = Array.ConvertAll(Parities, parity => new Irrep((ulong)parity, 0));
        return Symmetry.Violation(hamiltonian, irreps) < 1e-5;
    }
}
