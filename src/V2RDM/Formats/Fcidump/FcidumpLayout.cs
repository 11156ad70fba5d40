using V2RDM.Hamiltonians;

namespace V2RDM.Formats;

/// <summary>Which orbital or mode each index of a record stands for.</summary>
internal sealed class FcidumpLayout
{
    private readonly SpinForm form;
    private readonly int orbitals;

    /// <summary>The lines that close the blocks αα, ββ, αβ, h α and h β.</summary>
    private readonly int[] separators = [];

    public FcidumpLayout(
        FcidumpHeader header,
        List<FcidumpRecord> records,
        int orbitals,
        bool spinors,
        LineReader lines
    )
    {
        this.orbitals = orbitals;
        var finder = new SpinFormFinder(header, records, orbitals);
        (form, FileIndices) = spinors ? (SpinForm.Spinors, orbitals) : finder.Find();
        if (form == SpinForm.Restricted)
            OverruledFlag = finder.Flag;
        if (form == SpinForm.Blocks)
            separators = [.. finder.Constants[..SpinFormFinder.Separators].ConvertAll(record => record.Line)];
        Constants = finder.Constants[separators.Length..];
        if (finder.GoesBeyond || Kind == OrbitalKind.Unrestricted)
            records.ForEach(record => Check(record, lines));
    }

    private enum Block
    {
        AlphaAlpha,
        BetaBeta,
        AlphaBeta,
        OneBodyAlpha,
        OneBodyBeta,
    }

    public OrbitalKind Kind =>
        form switch
        {
            SpinForm.Restricted => OrbitalKind.Restricted,
            SpinForm.Spinors => OrbitalKind.Spinors,
            _ => OrbitalKind.Unrestricted,
        };

    /// <summary>The range of the indices of the records: NORB, or twice that.</summary>
    public int FileIndices { get; }

    /// <summary>The range of the indices of the integrals.</summary>
    public int Size => form == SpinForm.Blocks ? 2 * orbitals : FileIndices;

    /// <summary>The key by which the header calls a file unrestricted that is not.</summary>
    public string? OverruledFlag { get; }

    /// <summary>The records with no indices that are not separators.</summary>
    public List<FcidumpRecord> Constants { get; }

    public string Description =>
        form switch
        {
            SpinForm.Restricted => "restricted",
            SpinForm.Blocks => "unrestricted, in five blocks",
            SpinForm.Interleaved => "unrestricted, odd orbitals alpha and even beta",
            SpinForm.Halves when Size > orbitals => "unrestricted, beta orbitals numbered from NORB + 1",
            SpinForm.Halves => "unrestricted, all alpha orbitals before all beta",
            _ => "spinors",
        };

    /// <summary>
    /// The indices of a record in the integrals, from 0. The last two mean nothing for a one-electron record.
    /// </summary>
    public (int P, int Q, int R, int S) Indices(in FcidumpRecord record)
    {
        int p = record.I - 1;
        int q = record.J - 1;
        int r = record.K - 1;
        int s = record.L - 1;
        if (form == SpinForm.Halves)
            return (Interleave(p), Interleave(q), Interleave(r), Interleave(s));
        if (form != SpinForm.Blocks)
            return (p, q, r, s);

        Block block = BlockOf(record);
        int firstSpin = block is Block.BetaBeta or Block.OneBodyBeta ? 1 : 0;
        int secondSpin = block is Block.BetaBeta or Block.AlphaBeta ? 1 : 0;
        return (2 * p + firstSpin, 2 * q + firstSpin, 2 * r + secondSpin, 2 * s + secondSpin);
    }

    /// <summary>ORBSYM, with one label for each index of the integrals; null if it is too short.</summary>
    public int[]? Spread(int[] labels)
    {
        int Place(int p)
        {
            if (Size > orbitals)
                return p / 2;
            return form == SpinForm.Halves ? p / 2 + p % 2 * Size / 2 : p;
        }

        return labels.Length < orbitals ? null : [.. Enumerable.Range(0, Size).Select(p => labels[Place(p)])];
    }

    private int Interleave(int index) => 2 * (index % (Size / 2)) + index / (Size / 2);

    /// <summary>The search gives the complement of the number of separators above the record.</summary>
    private Block BlockOf(in FcidumpRecord record) => (Block)~Array.BinarySearch(separators, record.Line);

    private void Check(FcidumpRecord record, LineReader lines)
    {
        if (record.HighestIndex > FileIndices)
        {
            throw lines.Error(
                $"the index {record.HighestIndex} is out of range: NORB is {orbitals}; check the header and this line",
                record.Line
            );
        }

        if (form == SpinForm.Blocks && !record.IsConstant && !IsInItsBlock(record))
        {
            throw lines.Error(
                $"{record.Name} stands in the wrong block",
                $"the order is (aa|aa), (bb|bb), (aa|bb), h alpha, h beta, constant",
                record.Line
            );
        }

        (int p, int q, int r, int s) = Indices(record);
        bool flipsSpin = (p - q) % 2 != 0 || (r - s) % 2 != 0;
        if (Kind == OrbitalKind.Unrestricted && flipsSpin && record.Value.Magnitude > IntegralArrays.Noise)
        {
            throw lines.Error(
                $"{record.Name} joins an alpha and a beta orbital, though most records are {Description}",
                $"correct the line, unless the Hamiltonian is meant to flip spins, which needs {Setting.Spinors}",
                record.Line
            );
        }
    }

    private bool IsInItsBlock(FcidumpRecord record) =>
        record.IsTwoBody
            ? BlockOf(record) <= Block.AlphaBeta
            : BlockOf(record) is Block.OneBodyAlpha or Block.OneBodyBeta;
}
