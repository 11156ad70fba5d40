namespace V2RDM.Cli;

/// <summary>Brackets in plain words. Every number is rounded outward, so that what is printed is still true.</summary>
internal static class BracketText
{
    private static readonly string[] Multiplicities =
    [
        "singlet",
        "doublet",
        "triplet",
        "quartet",
        "quintet",
        "sextet",
        "septet",
    ];

    public static string Sentence(Bracket bracket, Units units)
    {
        string lower = Format.Bound(bracket.Lower, 6);
        string upper = Format.Ceiling(bracket.Upper, 6);
        return $"The exact energy lies between {lower} and {upper} ({units.AfterSmall(Width(bracket, units))})";
    }

    /// <summary>In the small unit.</summary>
    public static string Width(Bracket bracket, Units units) =>
        units.Small(bracket.Width, bracket.Width < 1e-3 ? 6 : 4, Format.Ceiling);

    /// <summary>In the small unit.</summary>
    public static string Gap(Ladder ladder, RunRecord run)
    {
        (double least, double most) = ladder.Gap(run);
        return $"{run.Units.Small(least, 4, Format.Bound)} to {run.Units.Small(most, 4, Format.Ceiling)}";
    }

    /// <summary>In the small unit. It is no bound, and is rounded as usual.</summary>
    public static string EstimatedGap(Ladder ladder, RunRecord run) =>
        run.Units.Small(run.Bracket!.Upper - ladder.Reference.Bracket!.Upper, 4, Format.Fixed);

    /// <summary>The interval of a gap in electron volts.</summary>
    public static string GapInElectronVolts(Ladder ladder, RunRecord run)
    {
        (double least, double most) = ladder.Gap(run);
        return $"{Format.Bound(Comparisons.ElectronVolts * least, 3)} to {Format.Ceiling(Comparisons.ElectronVolts * most, 3)}";
    }

    public static string Verdict(Ladder ladder)
    {
        if (ladder.Margin <= 0)
            return "the order is not decided, since the brackets overlap.";
        Units units = ladder.Reference.Units;
        string margin = units.Small(ladder.Margin, ladder.Margin < 1e-3 ? 7 : 4, Format.Bound);
        return $"{NameOf(ladder.Reference)} is the lowest of these, by at least {units.AfterSmall(margin)}.";
    }

    private static string NameOf(RunRecord run)
    {
        if (run.Spin?.Twice is not int twice || twice >= Multiplicities.Length)
            return run.State;
        return run.Irrep is null ? $"the {Multiplicities[twice]}" : $"the {Multiplicities[twice]} of {run.IrrepText}";
    }
}
