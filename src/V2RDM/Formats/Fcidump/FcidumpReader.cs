using V2RDM.Hamiltonians;
using V2RDM.Spin;

namespace V2RDM.Formats;

/// <summary>Reads one FCIDUMP: judges what its header claims, and puts the header and the body together.</summary>
internal sealed class FcidumpReader(LineReader lines, string name, FcidumpOptions options)
{
    /// <summary>The most orbitals whose unique integrals fit in one array.</summary>
    private const int MostOrbitals = 360;

    private static readonly string[] Understood =
    [
        "NORB",
        "NELEC",
        "MS2",
        "ORBSYM",
        "ISYM",
        "CORE",
        "UHF",
        "IUHF",
        "TREL",
        "SYMLZ",
        "KSYM",
        "KMOD",
        "NPROP",
        "PROPBITLEN",
        "IGENERAL",
        "ITGENERAL",
        "ST",
        "VIBRONIC",
        "OCC",
        "CLOSED",
        "FOCK",
        "PNTGRP",
        "SYML",
        "MEMORY",
        "NSTATE",
        "TOL",
        "MAXIT",
    ];

    private readonly FcidumpHeader header = new(lines);
    private readonly List<Remark> warnings = [];

    public Fcidump Read()
    {
        int orbitals = CheckHeader();
        List<FcidumpRecord> records = FcidumpRecords.Read(lines, orbitals, options.PhysicistOrder);
        if (records.TrueForAll(record => record.IsConstant))
            throw lines.Error($"the file ends without any integral; it is cut off, so write or copy it again");
        var layout = new FcidumpLayout(header, records, orbitals, options.Spinors, lines);
        OrbitalKind kind = layout.Kind;
        string description = layout.Description;
        int modes = kind == OrbitalKind.Restricted ? 2 * layout.Size : layout.Size;
        int electrons = Electrons(modes);
        HalfInteger? projection = kind == OrbitalKind.Spinors ? null : Projection(electrons, modes);
        Integrals integrals = BuildIntegrals(layout, records);
        int[]? labels = header.Integers("ORBSYM") is { } listed ? layout.Spread(listed) : null;
        if (kind == OrbitalKind.Unrestricted && SpinFree(integrals) is { } shared)
        {
            kind = OrbitalKind.Restricted;
            integrals = shared;
            description += ", with equal alpha and beta integrals and so taken as restricted";
            labels = labels?.Where((_, p) => p % 2 == 0).ToArray();
        }

        if (records.FindLastIndex(record => record.IsOneBody) < 0)
            Warn($"there are no one-electron integrals; check that the file is not cut off");
        var plain = new Hamiltonian(kind, integrals, Constant(layout.Constants), electrons, projection);
        bool isOfOneSpin = Math.Abs(plain.SpinProjection.Twice) == electrons;
        if (kind == OrbitalKind.Restricted && !isOfOneSpin && HiddenSpin.Doubt(plain) is { } hidden)
            Warn($"{hidden:clause}");
        IrrepLabels? irreps = labels is null ? null : IrrepLabels.Interpret(plain, labels);
        if (irreps is null && header.Keys.Contains("ORBSYM"))
        {
            Warn(
                $"ORBSYM does not fit the integrals as a point group and is ignored",
                $"symmetry is found from the integrals"
            );
        }

        if (irreps is not null && PointGroup.Find(header.Word("PNTGRP")) is { } group && irreps.AreOf(group))
            irreps = irreps with { Group = group };
        var labelled = new Hamiltonian(kind, integrals, plain.Constant, electrons, projection)
        {
            Origin = new() { Irreps = irreps },
        };
        string symmetry = integrals.IsEightFold ? "real, 8-fold symmetric" : "real, 4-fold symmetric";
        return new(labelled, $"{description}; {(integrals.IsComplex ? "complex" : symmetry)}", warnings);
    }

    /// <summary>The integrals over spatial orbitals, if α and β have the same.</summary>
    private static Integrals? SpinFree(Integrals modes)
    {
        const double Rounding = 1e-11;
        Integrals alpha = modes.Select([.. Enumerable.Range(0, modes.Size / 2).Select(orbital => 2 * orbital)]);
        bool equal = true;
        void Compare(int p, int q, int r, int s)
        {
            if (!equal || (p - q) % 2 != 0 || (r - s) % 2 != 0)
                return;
            double twoBody = (modes[p, q, r, s] - alpha[p / 2, q / 2, r / 2, s / 2]).Magnitude;
            double oneBody = (modes[p, q] - alpha[p / 2, q / 2]).Magnitude;
            equal = twoBody < Rounding && oneBody < Rounding;
        }

        modes.ForEachSlot(Compare);
        return equal ? alpha : null;
    }

    private Integrals BuildIntegrals(FcidumpLayout layout, List<FcidumpRecord> records)
    {
        var symptoms = new FcidumpSymptoms(records, layout);
        FormattableString otherOrder = options.PhysicistOrder
            ? (FormattableString)
                $"the integrals look like chemists' (ij|kl), not physicists'; leave out {Setting.PhysicistOrder}"
            : $"every (ij|ij) exceeds (ii|jj), as in physicists' order <ij|kl>; if that is so, pass {Setting.PhysicistOrder}";
        Integrals integrals;
        try
        {
            integrals = new FcidumpIntegrals(header, layout, records, lines, Warn).Build();
        }
        catch (InputException conflict) when (symptoms.HasOtherOrder)
        {
            throw new InputException($"{name}: the records contradict each other, and {otherOrder}.", conflict);
        }

        if (layout.OverruledFlag is { } flag)
            Warn($"{flag} is set, but the integrals join all orbitals, so they are taken as one set for both spins");
        if (symptoms.HasOtherOrder)
            Warn(otherOrder);
        if (symptoms.IsAntisymmetrised)
        {
            Warn(
                $"the integrals of one spin look antisymmetrised, (ij|kl) - (il|kj), and so would count twice",
                $"if they are, write plain integrals, or halve those values"
            );
        }

        if (symptoms.Unlisted is [int first, .. int[] others])
        {
            string more = others.Length > 0 ? FormattableString.Invariant($" (nor have {others.Length} others)") : "";
            var orbital = new OrbitalNumbers(first - 1);
            Warn($"orbital {orbital} has no integrals{more}, so it takes electrons at no cost; check NORB");
        }

        return integrals;
    }

    private int CheckHeader()
    {
        if (header.Flag("ST"))
        {
            throw header.Error(
                "ST",
                $"ST=1 marks a similarity-transformed Hamiltonian, which is not Hermitian and has no variational bound",
                $"use the untransformed integrals"
            );
        }

        if (header.Flag("VIBRONIC"))
        {
            throw header.Error(
                "VIBRONIC",
                $"VIBRONIC=1 marks a Hamiltonian with vibrational modes; write a purely electronic one"
            );
        }

        if (header.Keys.FirstOrDefault(key => key.StartsWith("NPY", StringComparison.Ordinal)) is { } external)
        {
            throw header.Error(
                external,
                $"{FcidumpHeader.Excerpt(external)} points to integrals in another file",
                $"write them into the FCIDUMP as text"
            );
        }

        int orbitals = Orbitals();
        string unknown = string.Join(", ", header.Keys.Except(Understood).Take(10).Select(FcidumpHeader.Excerpt));
        FormattableString hint = $"; there is no MS2, so if one of them means the spin, pass {Setting.Spin}";
        if (header.Keys.Contains("MS2"))
            hint = $"";
        if (unknown.Length > 0)
            Warn($"unknown header keys are skipped: {unknown}{hint}");
        return orbitals;
    }

    private int Orbitals()
    {
        if (header.Integer("NORB") is not { } orbitals)
            throw header.Error("NORB", $"the header has no NORB; add the number of orbitals");
        if (orbitals is < 1 or > MostOrbitals)
        {
            throw header.Error(
                "NORB",
                $"NORB = {orbitals} is outside the limits of 1 and {MostOrbitals}",
                $"correct it, or write the file for a smaller active space"
            );
        }

        try
        {
            Integrals.RequireRoom(orbitals, eightFold: true, complex: false);
            return orbitals;
        }
        catch (InputException tooLarge)
        {
            throw header.Error("NORB", $"{tooLarge.Remark:clause}");
        }
    }

    private int Electrons(int modes)
    {
        if (options.Electrons is { } given)
        {
            if (given >= 0 && given <= modes)
                return given;
            throw new InputException(
                $"{name}: {given} electrons do not fit in {modes} spin orbitals; give {Setting.Electrons} from 0 to {modes}."
            );
        }

        return header.Integer("NELEC") switch
        {
            null => throw header.Error(
                "NELEC",
                $"the header has no NELEC; pass {Setting.Electrons} with the number of electrons"
            ),
            0 => throw header.Error(
                "NELEC",
                $"NELEC=0 is a placeholder; pass {Setting.Electrons} with the number of electrons"
            ),
            int electrons when electrons > 0 && electrons <= modes => electrons,
            int electrons => throw header.Error(
                "NELEC",
                $"NELEC = {electrons} is impossible in {modes} spin orbitals; correct it, or pass {Setting.Electrons}"
            ),
        };
    }

    /// <summary>MS2/2, or what stands in for an impossible one; null for the lowest possible.</summary>
    private HalfInteger? Projection(int electrons, int modes)
    {
        int twice = header.Integer("MS2") ?? 0;
        bool possible = Math.Abs((long)twice) <= Math.Min(electrons, modes - electrons) && (electrons + twice) % 2 == 0;
        if (possible)
            return HalfInteger.FromTwice(twice);
        if (options.Electrons is not null || options.SpinProjection is not null)
            return options.SpinProjection;
        if (twice != 0)
        {
            throw header.Error(
                "MS2",
                $"MS2 = {twice} is impossible for {electrons} electrons in {modes / 2} orbitals",
                $"correct it, or pass {Setting.Spin} or {Setting.Ms}"
            );
        }

        Warn(
            $"NELEC = {electrons} is odd but MS2 is 0, so MS2 = 1 is taken; pass {Setting.Spin} or {Setting.Ms} to choose"
        );
        return null;
    }

    private double Constant(List<FcidumpRecord> constants)
    {
        double? stated = header.Number("CORE");
        if (constants.Count == 0 && stated is null)
            Warn($"there is no constant line (0 0 0 0), so 0 is taken; a file that is cut off looks the same");
        FcidumpRecord first = constants.FirstOrDefault();
        foreach (FcidumpRecord record in constants)
        {
            if (Math.Abs(record.Imaginary) > IntegralArrays.Agreement)
            {
                throw lines.Error(
                    $"the Hamiltonian is not Hermitian: its constant is not real; correct the line",
                    record.Line
                );
            }

            if (Math.Abs(record.Real - first.Real) <= IntegralArrays.Agreement)
                continue;
            FormattableString both = $"{record.Real:G12}, after {first.Real:G12} on line {first.Line}";
            throw lines.Error(
                $"conflicting duplicates: a second constant, {both}",
                $"keep one, or five separators for unrestricted blocks",
                record.Line
            );
        }

        // A file with CORE may close with a zero line as well.
        if (stated is not { } core)
            return first.Real;
        if (first.Real == 0)
            return core;
        if (Math.Abs(first.Real - core) <= IntegralArrays.Agreement)
            return first.Real;
        throw header.Error("CORE", $"CORE = {core} conflicts with the constant line, {first.Real}; remove one");
    }

    private void Warn(FormattableString message) => warnings.Add(new($"{name}: {message}."));

    private void Warn(FormattableString cause, FormattableString remedy) => Warn($"{cause}; {remedy}");
}
