namespace V2RDM.Hamiltonians;

/// <summary>An input's own symmetry labels, checked against its integrals. They serve only to name an irrep.</summary>
/// <param name="Parities">For each index of the integrals, a number from 0 to 7; they multiply by exclusive or.</param>
/// <param name="Origin">The input's label of the totally symmetric irrep: 1 or 0.</param>
internal sealed record IrrepLabels(int[] Parities, int Origin)
{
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

    /// <summary>The labels of new indices, each of which stands for the given old one.</summary>
    public IrrepLabels Of(int[] indices) =>
        this with
        {
            Parities = Array.ConvertAll(indices, index => Parities[index]),
        };

    /// <summary>
    /// These labels with the charges of <paramref name="found"/>, and the parity that an irrep's label stands for.
    /// </summary>
    public (Irrep[] Labels, ulong Parity) Select(int irrep, Irrep[] found)
    {
        if (irrep < Origin || irrep >= Origin + 8)
        {
            throw new InputException(
                $"There is no irrep {irrep}; this input's ORBSYM labels run from {Origin} to at most {Origin + 7}."
            );
        }

        Irrep[] labels = [.. found.Select((label, p) => label with { Parity = (ulong)Parities[p] })];
        return (labels, (ulong)(irrep - Origin));
    }

    private bool Fits(Hamiltonian hamiltonian)
    {
        if (!Array.TrueForAll(Parities, parity => parity is >= 0 and < 8))
            return false;
        Irrep[] irreps = Array.ConvertAll(Parities, parity => new Irrep((ulong)parity, 0));
        return Symmetry.Violation(hamiltonian, irreps) < 1e-5;
    }
}
