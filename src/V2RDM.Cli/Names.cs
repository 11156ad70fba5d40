using System.Diagnostics.CodeAnalysis;
using System.Text.Json;

namespace V2RDM.Cli;

/// <summary>The values of an enumeration as users read and type them: BoundaryPoint as boundary-point.</summary>
internal static class Names
{
    [return: NotNullIfNotNull(nameof(value))]
    public static string? Of(Enum? value) =>
        value is null ? null : JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>The value with that name, in any letter case; null if there is none.</summary>
    public static T? Parse<T>(string name)
        where T : struct, Enum
    {
        foreach (T value in Enum.GetValues<T>())
        {
            if (Of(value).Equals(name, StringComparison.OrdinalIgnoreCase))
                return value;
        }

        return null;
    }
}
