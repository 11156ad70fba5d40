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

    public static string Sentence(Bracket bracket)
    {
        string lower = Format.Bound(bracket.Lower, 6);
        string upper = Format.Ceiling(bracket.Upper, 6);
        return $"The exact energy lies between {lower} and {upper} ({Width(bracket)} mEh)";
    }

    public static string Width(Bracket bracket) => Format.Ceiling(1000 * bracket.Width, bracket.Width < 1e-3 ? 3 : 1);

    /// <summary>In mEh.</summary>
    public static string Gap(Ladder ladder, RunRecord run)
    {
        (double least, double most) = ladder.Gap(run);
        return $"{Format.Bound(1000 * least, 1)} to {Format.Ceiling(1000 * most, 1)}";
    }

    public static string Verdict(Ladder ladder)
    {
        if (ladder.Margin <= 0)
            return "the order is not decided, since the brackets overlap.";
        string margin = Format.Bound(1000 * ladder.Margin, ladder.Margin < 1e-3 ? 4 : 1);
        return $"{NameOf(ladder.Reference)} is the lowest of these, by at least {margin} mEh.";
    }

    private static string NameOf(RunRecord run) =>
        run.Spin?.Twice is int twice && twice < Multiplicities.Length ? "the " + Multiplicities[twice] : run.State;
}
