namespace V2RDM.Engine;

/// <summary>The library's errors and warnings in the words of Python: keywords, and orbitals from 0.</summary>
internal static class Keywords
{
    public static string Spell(Remark remark) => remark.Spell(Spell, firstOrbital: 0);

    private static string Spell(Setting setting)
    {
        string keyword = setting.Name.Replace('-', '_');
        return (setting.Name, setting.Value) switch
        {
            ("export-sdpa", _) => "write_sdpa",
            ("open", _) => "periodic=False",
            ("save", _) => "Result.save",
            ("shell", _) => "AtomicShell",
            ("spinors", _) => "orbitals=\"spinors\"",
            (_, null) => keyword,
            (_, "true") => $"{keyword}=True",
            (_, string value) => $"{keyword}=\"{value}\"",
        };
    }
}
