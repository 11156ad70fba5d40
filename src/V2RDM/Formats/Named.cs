namespace V2RDM.Formats;

/// <summary>The names of an enumeration in files: IterationLimit as iteration-limit.</summary>
internal static class Named<T>
    where T : struct, Enum
{
    public static string Of(T value) => System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static T? Parse(string name)
    {
        foreach (T value in Enum.GetValues<T>())
        {
            if (Of(value) == name)
                return value;
        }

        return null;
    }
}
