using V2RDM.Audit;
using static System.FormattableString;

namespace V2RDM.Cli;

/// <summary>The readable form of an <see cref="AuditRecord"/>.</summary>
internal static class AuditText
{
    private const int TermsPerLine = 4;

    public static IEnumerable<string> Lines(AuditRecord audit, bool spinors)
    {
        AuditResult result = audit.Result;
        string distance = Format.Small(result.Distance);
        string verdict = result.Verdict switch
        {
            Verdict.NoViolation => $"no violation (a mixture of determinants lies within {distance})",
            Verdict.Undecided => $"undecided, since {result.Reason} (the nearest mixture found is {distance} away)",
            _ => $"violated by {Format.Fixed(result.Value - result.Bound, 6)}",
        };
        yield return $"Audit of the occupations in the {Names.Of(audit.Orbitals)} orbitals: {verdict}.";
        if (result.Verdict != Verdict.Violated)
            yield break;

        string alphas = result.AlphaElectrons is { } count ? Invariant($", {count} of them alpha,") : "";
        yield return $"Every state of these electrons{alphas} has";
        foreach (OccupationTerm[] line in result.Terms.Chunk(TermsPerLine))
            yield return "  " + string.Join(' ', line.Select(term => Term(term, spinors)));
        yield return Invariant($"  <= {result.Bound}, but these RDMs give {Format.Fixed(result.Value, 6)}.");
    }

    private static string Term(OccupationTerm term, bool spinors)
    {
        string Number(int mode) => spinors ? Invariant($"n{mode + 1}") : Invariant($"n{mode / 2 + 1}{"ab"[mode % 2]}");
        char sign = term.Coefficient < 0 ? '-' : '+';
        long size = Math.Abs(term.Coefficient);
        string factor = size == 1 ? "" : Invariant($"{size} ");
        string product = term.P == term.Q ? Number(term.P) : $"{Number(term.P)} {Number(term.Q)}";
        return $"{sign} {factor}<{product}>";
    }
}
