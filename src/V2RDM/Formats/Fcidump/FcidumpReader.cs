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
    private readonly List<string> warnings = [];

    public Fcidump Read()
    {
        int orbitals = CheckHeader();
        List<FcidumpRecord> records = FcidumpRecords.Read(lines, orbitals);
        if (!records.Exists(record => !record.IsConstant))
            throw lines.Error($"the file ends without any integral; it is cut off, so write or copy it again");
        var layout = new FcidumpLayout(header, records, orbitals, options.Spinors, lines);
        OrbitalKind kind = layout.Kind;
        string description = layout.Description;
        (int electrons, HalfInteger? projection) = Electrons(
            kind == OrbitalKind.Restricted ? 2 * layout.Size : layout.Size,
            kind == OrbitalKind.Spinors
        );
        Integrals integrals = new FcidumpIntegrals(header, layout, records, lines).Build();
        int[]? labels = header.Integers("ORBSYM") is { } listed ? layout.Spread(listed) : null;
        if (kind == OrbitalKind.Unrestricted && SpinFree(integrals) is { } shared)
        {
            kind = OrbitalKind.Restricted;
            integrals = shared;
            description = description + ", with equal alpha and beta integrals and so taken as restricted";
            labels = labels?.Where((_, p) => p % 2 == 0).ToArray();
        }

        if (records.FindLastIndex(record => record.IsOneBody) < 0)
            Warn($"there are no one-electron integrals; check that the file is not cut off");
        var plain = new Hamiltonian(kind, integrals, Constant(layout.Constants), electrons, projection);
        IrrepLabels? irreps = labels is null ? null : IrrepLabels.Interpret(plain, labels);
        description +=
            integrals.IsComplex ? "; complex"
            : integrals.IsEightFold ? "; real, 8-fold symmetric"
            : "; real, 4-fold symmetric";
        if (irreps is null && header.Keys.Contains("ORBSYM"))
        {
            Warn(
                $"ORBSYM does not fit the integrals as a point group and is ignored; symmetry is found from the integrals"
            );
        }
        return new(
            new Hamiltonian(kind, integrals, plain.Constant, electrons, projection) { Irreps = irreps },
            description,
            warnings
        );
    }

    /// <summary>The integrals over spatial orbitals, if α and β have the same.</summary>
    private static Integrals? SpinFree(Integrals modes)
    {
        Integrals alpha = modes.Derive(
            modes.Size / 2,
            (p, q) => modes[2 * p, 2 * q],
            (p, q, r, s) => modes[2 * p, 2 * q, 2 * r, 2 * s]
        );
        const double Rounding = 1e-11;
        bool equal = true;
        modes.ForEachSlot(
            (p, q, r, s) =>
                equal =
                    equal
                    && (
                        ((p ^ q) | (r ^ s)) % 2 != 0
                        || (
                            (modes[p, q, r, s] - alpha[p / 2, q / 2, r / 2, s / 2]).Magnitude < Rounding
                            && (modes[p, q] - alpha[p / 2, q / 2]).Magnitude < Rounding
                        )
                    )
        );
        return equal ? alpha : null;
    }

    private int CheckHeader()
    {
        if (header.Flag("ST"))
        {
            throw header.Error(
                "ST",
                $"ST=1 marks a similarity-transformed Hamiltonian, which is not Hermitian and has no variational bound; use the untransformed integrals"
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
                $"{FcidumpHeader.Excerpt(external)} points to integrals in another file; write them into the FCIDUMP as text"
            );
        }
        int orbitals = header.Integer("NORB")
            ?? throw header.Error("NORB", $"the header has no NORB; add the number of orbitals");
        if (orbitals is < 1 or > MostOrbitals)
        {
            throw header.Error(
                "NORB",
                $"NORB = {orbitals} is outside the limits of 1 and {MostOrbitals}; correct it, or write the file for a smaller active space"
            );
        }
        try
        {
            Integrals.RequireRoom(orbitals, eightFold: true, complex: false);
        }
        catch (InputException tooLarge)
        {
            throw header.Error("NORB", $"{tooLarge.Message.TrimEnd('.')}");
        }

        string unknown = string.Join(", ", header.Keys.Except(Understood).Take(10).Select(FcidumpHeader.Excerpt));
        if (unknown.Length > 0)
        {
            Warn(
                $"unknown header keys are skipped: {unknown}{(header.Keys.Contains("MS2") ? "" : "; there is no MS2, so if one of them means the spin, pass --spin")}"
            );
        }
        return orbitals;
    }

    private (int Electrons, HalfInteger? Projection) Electrons(int modes, bool spinors)
    {
        int electrons = options.Electrons
            ?? header.Integer("NELEC")
            ?? throw header.Error("NELEC", $"the header has no NELEC; pass --nelec with the number of electrons");
        if (electrons == 0 && options.Electrons is null)
            throw header.Error("NELEC", $"NELEC=0 is a placeholder; pass --nelec with the number of electrons");
        if (electrons < 0 || electrons > modes)
        {
            throw options.Electrons is null
                ? header.Error(
                    "NELEC",
                    $"NELEC = {electrons} is impossible in {modes} spin orbitals; correct it, or pass --nelec"
                )
                : new InputException(
                    $"{name}: {electrons} electrons do not fit in {modes} spin orbitals; give --nelec from 0 to {modes}."
                );
        }

        int twice = spinors ? 0 : header.Integer("MS2") ?? 0;
        if (!spinors && Math.Abs((long)twice) <= Math.Min(electrons, modes - electrons) && (electrons + twice) % 2 == 0)
            return (electrons, HalfInteger.FromTwice(twice));
        if (spinors || options.Electrons is not null || options.SpinProjection is not null)
            return (electrons, spinors ? null : options.SpinProjection);
        if (twice != 0)
        {
            throw header.Error(
                "MS2",
                $"MS2 = {twice} is impossible for {electrons} electrons in {modes / 2} orbitals; correct it, or pass --spin or --ms"
            );
        }
        Warn($"NELEC = {electrons} is odd but MS2 is 0, so MS2 = 1 is taken; pass --spin or --ms to choose");
        return (electrons, null);
    }

    private double Constant(List<FcidumpRecord> constants)
    {
        double? stated = header.Number("CORE");
        if (constants.Count == 0 && stated is null)
            Warn($"there is no constant line (0 0 0 0), so 0 is taken; a file that is cut off looks the same");
        double constant =
            constants.Count > 0 && (constants[0].Real != 0 || stated is null) ? constants[0].Real : stated ?? 0;
        foreach (FcidumpRecord record in constants)
        {
            if (Math.Abs(record.Imaginary) > IntegralArrays.Agreement)
            {
                throw lines.Error(
                    $"the Hamiltonian is not Hermitian: its constant is not real; correct the line",
                    record.Line
                );
            }
            if (Math.Abs(record.Real - constants[0].Real) > IntegralArrays.Agreement)
            {
                throw lines.Error(
                    $"conflicting duplicates: a second constant, {record.Real:G12}, after {constants[0].Real:G12} on line {constants[0].Line}; keep one, or five separators for unrestricted blocks",
                    record.Line
                );
            }
        }

        return Math.Abs(constant - (stated ?? constant)) <= IntegralArrays.Agreement
            ? constant
            : throw header.Error("CORE", $"CORE = {stated} conflicts with the constant line, {constant}; remove one");
    }

    private void Warn(FormattableString message) => warnings.Add($"{name}: {FormattableString.Invariant(message)}.");
}
