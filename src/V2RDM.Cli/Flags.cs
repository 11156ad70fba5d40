namespace V2RDM.Cli;

/// <summary>The library's errors and warnings in the words of the command line: flags, and orbitals from 1.</summary>
internal static class Flags
{
    public static string Spell(Remark remark) => remark.Spell(Spell, firstOrbital: 1);

    private static string Spell(Setting setting) =>
        setting.Value is null or "true" ? $"--{setting.Name}" : $"--{setting.Name} {setting.Value}";
}
