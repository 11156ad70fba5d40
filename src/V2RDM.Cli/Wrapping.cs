namespace V2RDM.Cli;

/// <summary>Fits text to a width without breaking a word or a number.</summary>
internal static class Wrapping
{
    /// <summary>Breaks at blanks. A word that is too long by itself stays whole.</summary>
    public static IEnumerable<string> Lines(string text, int width)
    {
        while (text.Length > width)
        {
            int indent = text.Length - text.TrimStart().Length;
            int blank = text.LastIndexOf(' ', width);
            if (blank <= indent)
                blank = text.IndexOf(' ', Math.Max(width, indent));
            if (blank < 0)
                break;
            yield return text[..blank].TrimEnd();
            text = text[blank..].TrimStart();
        }

        yield return text;
    }

    /// <summary>Keeps the end, which is where paths differ.</summary>
    public static string Shortened(string text, int width) =>
        text.Length <= width ? text : "..." + text[^Math.Max(1, width - 3)..];
}
