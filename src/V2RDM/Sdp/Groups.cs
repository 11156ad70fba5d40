namespace V2RDM.Sdp;

/// <summary>Numbered items, listed by key: those of key k are Items[Starts[k] .. Starts[k + 1]], ascending.</summary>
internal readonly record struct Groups(int[] Starts, int[] Items)
{
    public Span<int> this[int key] => Of(key, 1);

    /// <summary>Sorts the items 0, 1, … by their keys. Those with a negative key are left out.</summary>
    public static Groups ByKey(ReadOnlySpan<int> keys, int keyCount)
    {
        var starts = new int[keyCount + 1];
        foreach (int key in keys)
        {
            if (key >= 0)
                starts[key]++;
        }

        for (int key = 0; key < keyCount; key++)
            starts[key + 1] += starts[key];
        var items = new int[starts[keyCount]];
        for (int item = keys.Length - 1; item >= 0; item--)
        {
            if (keys[item] >= 0)
                items[--starts[keys[item]]] = item;
        }

        return new(starts, items);
    }

    /// <summary>The items of several successive keys.</summary>
    public Span<int> Of(int firstKey, int keyCount) => Items.AsSpan(Starts[firstKey]..Starts[firstKey + keyCount]);
}
