namespace V2RDM.Formats;

/// <summary>The ways in which an FCIDUMP tells spin.</summary>
internal enum SpinForm
{
    Restricted,

    /// <summary>αα, ββ, αβ, h α and h β, each closed by a separator.</summary>
    Blocks,

    /// <summary>Odd indices are α and even ones β.</summary>
    Interleaved,

    /// <summary>The lower half of the indices is α and the upper half β.</summary>
    Halves,
    Spinors,
}

/// <summary>Finds the <see cref="SpinForm"/> of a file. The body decides, and the header is a hint.</summary>
internal sealed class SpinFormFinder(FcidumpHeader header, List<FcidumpRecord> records, int orbitals)
{
    public const int Separators = 5;

    public List<FcidumpRecord> Constants { get; } = records.FindAll(record => record.IsConstant);

    /// <summary>Whether an index is above NORB, as where that counts the orbitals of one spin.</summary>
    public bool GoesBeyond { get; } = records.Exists(record => record.HighestIndex > orbitals);

    /// <summary>The key that says the file is unrestricted, if there is one.</summary>
    public string? Flag => Array.Find(["IUHF", "UHF"], header.Flag);

    /// <summary>The form, and how many indices the records have in it.</summary>
    public (SpinForm Form, int Indices) Find()
    {
        if (Constants.Count >= Separators && Constants[..Separators].TrueForAll(record => record.Value == 0))
            return (SpinForm.Blocks, orbitals);
        bool isDirac = Flag == "IUHF" && header.Integer("MS2") is null && Constants.Count <= 1 && !GoesBeyond;
        if (header.Flag("TREL") || isDirac)
            return (SpinForm.Spinors, orbitals);
        if (GoesBeyond)
            return WithTwiceTheIndices();
        if (Flag is null)
            return (SpinForm.Restricted, orbitals);

        RefuseIncompleteBlocks();
        return (DespiteOrWithTheFlag(), orbitals);
    }

    private static bool IsEven(int index) => index % 2 == 0;

    /// <summary>The body must have the whole shape of such a layout: else the indices are just wrong.</summary>
    private (SpinForm Form, int Indices) WithTwiceTheIndices()
    {
        bool IsUpper(int index) => index > orbitals;
        bool JoinsTheSpins(Func<int, bool> isBeta) =>
            records.Exists(record => record.IsTwoBody && isBeta(record.I) != isBeta(record.K));

        var pairs = new OrbitalPairs(records, 2 * orbitals);
        IEnumerable<FcidumpRecord> diagonal = records.Where(record => record.IsOneBody && record.I == record.J);
        bool isComplete = diagonal.DistinctBy(record => record.I).Count() == 2 * orbitals;
        if (isComplete && pairs.KeepApart(IsUpper) && JoinsTheSpins(IsUpper))
            return (SpinForm.Halves, 2 * orbitals);
        if (isComplete && pairs.KeepApart(IsEven) && JoinsTheSpins(IsEven))
            return (SpinForm.Interleaved, 2 * orbitals);
        return (SpinForm.Restricted, orbitals);
    }

    private void RefuseIncompleteBlocks()
    {
        bool looksCutOff = Constants.Count > 1 || !records.Exists(record => record.IsOneBody);
        if (header.Flag("UHF") || !looksCutOff)
            return;
        throw header.Error(
            "IUHF",
            $"IUHF=1 has five separator lines between its spin blocks, but the file has {Constants.Count}",
            $"it is cut off, so write or copy it again"
        );
    }

    private SpinForm DespiteOrWithTheFlag()
    {
        bool IsUpper(int index) => 2 * index > orbitals;

        var pairs = new OrbitalPairs(records, orbitals);
        if (pairs.KeepApart(IsEven))
            return SpinForm.Interleaved;
        if (pairs.KeepApart(IsUpper))
            return SpinForm.Halves;
        if (orbitals % 2 == 0 && !pairs.Ignore(IsEven))
            return SpinForm.Interleaved;
        if (orbitals % 2 == 0 && !pairs.Ignore(IsUpper))
            return SpinForm.Halves;

        // No spin is told. Real values mean one set of orbitals, but complex ones may as well belong to spinors.
        bool couldBeSpinors = !(header.Integer("NELEC") > orbitals);
        if (!couldBeSpinors || records.TrueForAll(record => record.Imaginary == 0))
            return SpinForm.Restricted;
        throw header.Error(
            Flag!,
            $"{Flag} is set, but the complex integrals join all orbitals, so that none has a spin of its own",
            $"pass {Setting.Spinors} if they are spinors, or remove {Flag} if they are spatial orbitals"
        );
    }
}
