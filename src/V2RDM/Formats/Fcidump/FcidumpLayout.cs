using System.Runtime.InteropServices;
using V2RDM.Hamiltonians;

namespace V2RDM.Formats;

/// <summary>How an FCIDUMP tells spin, and so which orbital or mode each index of a record stands for.</summary>
internal sealed class FcidumpLayout
{
    private const int Blocks = 5;
    private readonly Form form;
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
        List<FcidumpRecord> constants = [];
        bool beyond = false;
        foreach (ref readonly FcidumpRecord record in CollectionsMarshal.AsSpan(records))
        {
            if (record.IsConstant)
                constants.Add(record);
            beyond |= record.HighestIndex > orbitals;
        }

        form = spinors ? Form.Spinors : FormOf(header, constants);
        if (form == Form.Restricted && beyond && IsOffset(records))
            form = Form.Offset;
        if (form == Form.Interleaved && orbitals % 2 != 0)
        {
            throw header.Error(
                "NORB",
                $"with UHF true, NORB counts spin orbitals and must be even, not {orbitals}; correct the header"
            );
        }

        if (form == Form.Blocks)
            separators = [.. constants[..Blocks].ConvertAll(record => record.Line)];
        Constants = constants[separators.Length..];
        if (beyond || Kind == OrbitalKind.Unrestricted)
            records.ForEach(record => Check(record, lines));
    }

    private enum Form
    {
        Restricted,
        Blocks,
        Interleaved,
        Offset,
        Spinors,
    }

    public OrbitalKind Kind =>
        form switch
        {
            Form.Restricted => OrbitalKind.Restricted,
            Form.Spinors => OrbitalKind.Spinors,
            _ => OrbitalKind.Unrestricted,
        };

    /// <summary>The range of the indices of the integrals.</summary>
    public int Size => form is Form.Blocks or Form.Offset ? 2 * orbitals : orbitals;

    /// <summary>The records with no indices that are not separators.</summary>
    public List<FcidumpRecord> Constants { get; }

    public string Description =>
        form switch
        {
            Form.Restricted => "restricted",
            Form.Blocks => "unrestricted, in five blocks",
            Form.Interleaved => "unrestricted, odd orbitals alpha and even beta",
            Form.Offset => "unrestricted, beta orbitals numbered from NORB + 1",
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
        if (form == Form.Offset)
            return (Interleave(p), Interleave(q), Interleave(r), Interleave(s));
        if (form != Form.Blocks)
            return (p, q, r, s);
        Block block = BlockOf(record);
        int firstSpin = block is Block.BetaBeta or Block.OneBodyBeta ? 1 : 0;
        int secondSpin = block is Block.BetaBeta or Block.AlphaBeta ? 1 : 0;
        return (2 * p + firstSpin, 2 * q + firstSpin, 2 * r + secondSpin, 2 * s + secondSpin);
    }

    /// <summary>ORBSYM, with one label for each index of the integrals; null if it is too short.</summary>
    public int[]? Spread(int[] labels) =>
        labels.Length < orbitals ? null : [.. Enumerable.Range(0, Size).Select(p => labels[p * orbitals / Size])];

    private int Interleave(int index) => 2 * (index % orbitals) + index / orbitals;

    /// <summary>The search gives the complement of the number of separators above the record.</summary>
    private Block BlockOf(in FcidumpRecord record) => (Block)~Array.BinarySearch(separators, record.Line);

    /// <summary>
    /// Nothing in the header tells this layout, so the body must have its whole shape: else the indices are just wrong.
    /// </summary>
    private bool IsOffset(List<FcidumpRecord> records)
    {
        bool IsBeta(int index) => index > orbitals;
        int alphaDiagonals = 0;
        int betaDiagonals = 0;
        bool mixed = false;
        foreach (FcidumpRecord record in records)
        {
            if (IsBeta(record.I) != IsBeta(record.J) || IsBeta(record.K) != IsBeta(record.L))
                return false;
            mixed |= record.IsTwoBody && IsBeta(record.I) != IsBeta(record.K);
            if (!record.IsOneBody || record.I != record.J)
                continue;
            if (IsBeta(record.I))
                betaDiagonals++;
            else
                alphaDiagonals++;
        }

        return mixed && alphaDiagonals == orbitals && betaDiagonals == orbitals;
    }

    private static Form FormOf(FcidumpHeader header, List<FcidumpRecord> constants)
    {
        bool flagged = header.Flag("IUHF");
        if (constants.Count >= Blocks && constants[..Blocks].TrueForAll(record => record.Value == 0))
            return Form.Blocks;
        if (header.Flag("TREL") || (flagged && header.Integer("MS2") is null && constants.Count <= 1))
            return Form.Spinors;
        if (header.Flag("UHF"))
            return Form.Interleaved;
        if (!flagged)
            return Form.Restricted;
        FormattableString found = $"the file has {constants.Count} lines with indices 0 0 0 0";
        throw header.Error(
            "IUHF",
            $"IUHF=1 needs five separator lines between its spin blocks, but {found}",
            $"if it is not cut off, remove IUHF for one set of orbitals, or pass --spinors"
        );
    }

    private void Check(FcidumpRecord record, LineReader lines)
    {
        if (record.HighestIndex > orbitals && form != Form.Offset)
        {
            throw lines.Error(
                $"the index {record.HighestIndex} is out of range: NORB is {orbitals}; check the header and this line",
                record.Line
            );
        }

        if (form == Form.Blocks && !record.IsConstant && !IsInItsBlock(record))
        {
            throw lines.Error(
                $"{record.Name} stands in the wrong block",
                $"the order is (aa|aa), (bb|bb), (aa|bb), h alpha, h beta, constant",
                record.Line
            );
        }

        bool flipsSpin = (record.I - record.J) % 2 != 0 || (record.K - record.L) % 2 != 0;
        if (form == Form.Interleaved && flipsSpin && record.Value.Magnitude > IntegralArrays.Noise)
        {
            throw lines.Error(
                $"{record.Name} joins an odd (alpha) and an even (beta) spin orbital, which UHF forbids",
                $"pass --spinors if spin is not conserved",
                record.Line
            );
        }
    }

    private bool IsInItsBlock(FcidumpRecord record) =>
        record.IsTwoBody
            ? BlockOf(record) <= Block.AlphaBeta
            : BlockOf(record) is Block.OneBodyAlpha or Block.OneBodyBeta;

    private enum Block
    {
        AlphaAlpha,
        BetaBeta,
        AlphaBeta,
        OneBodyAlpha,
        OneBodyBeta,
    }
}
