using System.Runtime.InteropServices;
using V2RDM.Hamiltonians;

namespace V2RDM.Formats;

/// <summary>How an FCIDUMP tells spin, and so which orbital or mode each index of a record stands for.</summary>
internal sealed class FcidumpLayout
{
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

        bool blocks = constants.Count >= 5 && constants.GetRange(0, 5).TrueForAll(record => record.Value == 0);
        bool flagged = header.Flag("IUHF");
        form =
            blocks && !spinors ? Form.Blocks
            : spinors || header.Flag("TREL") || (flagged && header.Integer("MS2") is null && constants.Count <= 1)
                ? Form.Spinors
            : header.Flag("UHF") ? Form.Interleaved
            : flagged
                ? throw header.Error(
                    "IUHF",
                    $"IUHF=1 needs five separator lines between its spin blocks, but the file has {constants.Count} lines with indices 0 0 0 0; if it is not cut off, remove IUHF for one set of orbitals, or pass --spinors"
                )
            : beyond && IsOffset(records) ? Form.Offset
            : Form.Restricted;
        if (form == Form.Interleaved && orbitals % 2 != 0)
        {
            throw header.Error(
                "NORB",
                $"with UHF true, NORB counts spin orbitals and must be even, not {orbitals}; correct the header"
            );
        }
        if (form == Form.Blocks)
            separators = [.. constants.GetRange(0, 5).ConvertAll(record => record.Line)];
        Constants = constants[separators.Length..];

        foreach (FcidumpRecord record in beyond || Kind == OrbitalKind.Unrestricted ? records : [])
        {
            if (record.HighestIndex > orbitals && form != Form.Offset)
            {
                throw lines.Error(
                    $"the index {record.HighestIndex} is out of range: NORB is {orbitals}; check the header and this line",
                    record.Line
                );
            }
            if (
                form == Form.Blocks
                && !record.IsConstant
                && (BlockOf(record) == 5 || record.IsTwoBody != BlockOf(record) < 3)
            )
            {
                throw lines.Error(
                    $"{record.Name} stands in the wrong block; the order is (aa|aa), (bb|bb), (aa|bb), h alpha, h beta, constant",
                    record.Line
                );
            }
            if (
                form == Form.Interleaved
                && ((record.I ^ record.J) | (record.K ^ record.L)) % 2 != 0
                && record.Value.Magnitude > IntegralArrays.Noise
            )
            {
                throw lines.Error(
                    $"{record.Name} joins an odd (alpha) and an even (beta) spin orbital, which UHF forbids; pass --spinors if spin is not conserved",
                    record.Line
                );
            }
        }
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
        int block = BlockOf(record);
        int left = block is 1 or 4 ? 1 : 0;
        int right = block is 1 or 2 ? 1 : 0;
        return (2 * p + left, 2 * q + left, 2 * r + right, 2 * s + right);
    }

    /// <summary>ORBSYM, with one label for each index of the integrals; null if it is too short.</summary>
    public int[]? Spread(int[] labels) =>
        labels.Length < orbitals ? null : [.. Enumerable.Range(0, Size).Select(p => labels[p * orbitals / Size])];

    private int Interleave(int index) => 2 * (index % orbitals) + index / orbitals;

    private int BlockOf(in FcidumpRecord record) => ~Array.BinarySearch(separators, record.Line);

    /// <summary>
    /// Nothing in the header tells this layout, so the body must have its whole shape: else the indices are just wrong.
    /// </summary>
    private bool IsOffset(List<FcidumpRecord> records)
    {
        int alpha = 0;
        int beta = 0;
        bool mixed = false;
        foreach (FcidumpRecord record in records)
        {
            if (record.I > orbitals != record.J > orbitals || record.K > orbitals != record.L > orbitals)
                return false;
            mixed |= record.IsTwoBody && record.I > orbitals != record.K > orbitals;
            if (record.IsOneBody && record.I == record.J)
                _ = record.I > orbitals ? beta++ : alpha++;
        }

        return mixed && alpha == orbitals && beta == orbitals;
    }
}
