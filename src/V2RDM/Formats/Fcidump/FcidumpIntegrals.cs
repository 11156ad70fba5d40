using System.Collections;
using System.Numerics;
using System.Runtime.InteropServices;
using V2RDM.Hamiltonians;

namespace V2RDM.Formats;

/// <summary>
/// Fills the integrals from the records of an FCIDUMP. A record is assigned, never added, and compared with what the
/// earlier ones implied. Real values may still have only the four-fold symmetry of complex orbitals.
/// </summary>
internal sealed class FcidumpIntegrals(
    FcidumpHeader header,
    FcidumpLayout layout,
    List<FcidumpRecord> records,
    LineReader lines,
    Action<FormattableString, FormattableString> warn
)
{
    public Integrals Build()
    {
        bool complex = records.Exists(record => record.IsTwoBody && Math.Abs(record.Imaginary) > IntegralArrays.Noise);
        bool general = header.Flag("IGENERAL");
        bool hasMesh = header.Integers("NPROP")?.Any(cells => cells > 2) == true;
        bool suspected = layout.Kind == OrbitalKind.Spinors || header.Flag("SYMLZ") || header.Flag("KSYM") || hasMesh;
        var forms = new FcidumpPermutations(layout, records);
        bool isDeclared = complex || general || (suspected && !forms.ListsEightFold());
        bool hasConjugates = !isDeclared && forms.ListsOnlyConjugates();
        bool isRepeated = hasConjugates && forms.RepeatsRealIntegrals();
        bool fourFold = isDeclared || (hasConjugates && !isRepeated);
        var integrals = new Integrals(layout.Size, eightFold: !fourFold, complex);
        FcidumpRecord? conflict = FillTwoBody(integrals);
        if (conflict is not null && !fourFold && !forms.ListsEightFold())
        {
            integrals = new Integrals(layout.Size, eightFold: false);
            conflict = FillTwoBody(integrals);
        }

        if (conflict is { } record)
            throw Conflict(record, integrals);
        if (fourFold && !isDeclared && forms.ListsEightFold())
        {
            warn(
                $"(ij|ij) and (ji|ji) are listed without (ij|ji), which is taken to be zero, as in a pairing model",
                $"if the orbitals are real and all three are equal, list only one"
            );
        }

        if (isRepeated && forms.HasOnlyPairHopping())
        {
            warn(
                $"(ij|ij) and (ji|ji) are listed without (ij|ji), which is taken to be equal, as for real orbitals",
                $"if it is zero, as in a pairing model, add IGENERAL=1"
            );
        }

        if (integrals.IsEightFold && !isRepeated && forms.MayListFourFoldClasses())
        {
            warn(
                $"the records look like those of complex orbitals, such as plane waves, but are read as of real ones",
                $"if (ij|kl) and (ji|kl) differ, list every element that is not zero"
            );
        }

        FillOneBody(integrals);
        if (general)
            RequireMirrors(record => record.IsTwoBody, "IGENERAL");
        if (header.Flag("ITGENERAL"))
            RequireMirrors(record => record.IsOneBody, "ITGENERAL");
        return integrals.Compacted();
    }

    private static bool Agree(Complex a, Complex b)
    {
        if (a == b)
            return true;
        double difference = Math.Max(Math.Abs(a.Real - b.Real), Math.Abs(a.Imaginary - b.Imaginary));
        return difference <= IntegralArrays.Agreement * Math.Max(1, Math.Abs(a.Real));
    }

    /// <summary>Returns the first record that contradicts an earlier one or itself.</summary>
    private FcidumpRecord? FillTwoBody(Integrals integrals)
    {
        var filled = new BitArray(integrals.SlotCount);
        void Assign(int p, int q, int r, int s, Complex value)
        {
            integrals[p, q, r, s] = value;
            filled[integrals.Slot(p, q, r, s)] = true;
        }

        foreach (ref readonly FcidumpRecord record in CollectionsMarshal.AsSpan(records))
        {
            if (!record.IsTwoBody)
                continue;
            (int p, int q, int r, int s) = layout.Indices(record);
            bool ownConjugate = (p == q && r == s) || (p == s && q == r);
            bool seen = filled[integrals.Slot(p, q, r, s)];
            Complex value = ownConjugate ? record.Real : record.Value;
            if (!Agree(record.Value, seen ? integrals[p, q, r, s] : value))
                return record;
            if (seen)
                continue;
            Assign(p, q, r, s, value);
            if (integrals.IsEightFold)
                continue;
            Assign(r, s, p, q, value);
            Assign(q, p, s, r, Complex.Conjugate(value));
            Assign(s, r, q, p, Complex.Conjugate(value));
        }

        return null;
    }

    private void FillOneBody(Integrals integrals)
    {
        var filled = new bool[integrals.Size, integrals.Size];
        foreach (ref readonly FcidumpRecord record in CollectionsMarshal.AsSpan(records))
        {
            if (!record.IsOneBody)
                continue;
            (int p, int q, _, _) = layout.Indices(record);
            Complex value = p == q || Math.Abs(record.Imaginary) <= IntegralArrays.Noise ? record.Real : record.Value;
            if (!Agree(record.Value, filled[p, q] ? integrals[p, q] : value))
                throw Conflict(record, integrals);
            if (!filled[p, q])
            {
                integrals[p, q] = value;
                integrals[q, p] = Complex.Conjugate(value);
                filled[p, q] = true;
                filled[q, p] = true;
            }
        }
    }

    /// <summary>Where a file lists every element, one that is missing is zero, and so must its conjugate be.</summary>
    private void RequireMirrors(Predicate<FcidumpRecord> concerned, string key)
    {
        List<FcidumpRecord> own = records.FindAll(concerned);
        HashSet<(int, int, int, int)> listed = [.. own.Select(record => layout.Indices(record))];
        foreach (FcidumpRecord record in own)
        {
            (int p, int q, int r, int s) = layout.Indices(record);
            if (Agree(record.Value, 0) || listed.Contains((q, p, s, r)) || listed.Contains((s, r, q, p)))
                continue;
            string missing = $"{key}=1 lists every element, but {record.Name} has no conjugate";
            throw lines.Error(
                $"the Hamiltonian is not Hermitian: {missing}; remove {key} if the file relies on symmetry",
                record.Line
            );
        }
    }

    private InputException Conflict(FcidumpRecord record, Integrals integrals)
    {
        (int p, int q, int r, int s) = layout.Indices(record);
        bool Repeats(FcidumpRecord other) =>
            layout.Indices(other) == (p, q, r, s) || layout.Indices(other) == (r, s, p, q);
        bool Mirrors(FcidumpRecord other) =>
            layout.Indices(other) == (q, p, s, r) || layout.Indices(other) == (s, r, q, p);
        bool Implies(FcidumpRecord other)
        {
            if (other.IsConstant || other.IsTwoBody != record.IsTwoBody)
                return false;
            (int a, int b, int c, int d) = layout.Indices(other);
            bool sharesSlot = record.IsTwoBody && integrals.Slot(a, b, c, d) == integrals.Slot(p, q, r, s);
            return Repeats(other) || Mirrors(other) || sharesSlot;
        }

        FcidumpRecord earlier = records.Find(Implies);
        FormattableString pair =
            $"{record.Name} = {Show(record)}, but line {earlier.Line} has {earlier.Name} = {Show(earlier)}";
        if (earlier != record && (Repeats(earlier) || !Mirrors(earlier)))
            return lines.Error($"conflicting duplicates: {pair}; remove the wrong one", record.Line);
        FormattableString alone = $"{record.Name} must be real, but has the imaginary part {record.Imaginary:G9}";
        FormattableString cause = earlier == record ? alone : pair;
        return lines.Error(
            $"the Hamiltonian is not Hermitian: {cause}; a variational bound needs a Hermitian one",
            record.Line
        );
    }

    private static string Show(FcidumpRecord record) =>
        FormattableString.Invariant(
            record.Imaginary == 0 ? (FormattableString)$"{record.Real:G9}" : $"({record.Real:G9},{record.Imaginary:G9})"
        );
}
