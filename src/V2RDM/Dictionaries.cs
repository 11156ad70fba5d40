namespace V2RDM;

/// <summary>
/// Grouping by hand, which in a short run costs far less compilation than LINQ over value types does.
/// </summary>
internal static class Dictionaries
{
    /// <summary>The list under a key, which is made if there is none yet.</summary>
    public static List<TItem> ListAt<TKey, TItem>(this Dictionary<TKey, List<TItem>> lists, TKey key)
        where TKey : notnull
    {
        if (lists.TryGetValue(key, out List<TItem>? list))
            return list;
        list = [];
        lists[key] = list;
        return list;
    }
}
