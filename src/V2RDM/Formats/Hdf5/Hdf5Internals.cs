using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using PureHDF;
using PureHDF.VOL.Native;

namespace V2RDM.Formats;

/// <summary>
/// What PureHDF 2.2 knows and does not tell. It follows any link that it meets, into other files or until the stack
/// overflows, and it cannot change the byte order. So its private members are read. If one is missing, as it may be in
/// another version, that is an error, and no file is taken for harmless.
/// </summary>
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "A trimmed program keeps all of PureHDF.")]
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "A trimmed program keeps all of PureHDF.")]
internal static class Hdf5Internals
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>Whether a group has a soft or external link, in any of the three ways that links are stored.</summary>
    public static bool HasSymbolicLink(IH5Group group)
    {
        object header = Member(group, "Header")!;
        object[] messages = [.. Items(Member(header, "HeaderMessages")).Select(entry => Member(entry, "Data")!)];
        IEnumerable<object> Messages(string type) => messages.Where(message => message.GetType().Name == type);

        IEnumerable<object> compact = Messages("LinkMessage");
        IEnumerable<object> dense = Messages("LinkInfoMessage").SelectMany(info => DenseLinks(group, info));
        if (compact.Concat(dense).Any(link => Member(link, "LinkInfo")!.GetType().Name != "HardLinkInfo"))
            return true;

        // The entry that leads to a group may hold a copy of the address of its table, which is then the one used.
        IEnumerable<object> tables = Messages("SymbolTableMessage")
            .Append(Member(group, "_scratchPad"))
            .OfType<object>();
        IEnumerable<object> entries = tables.SelectMany(table => TableEntries(group, table));
        return entries.Any(entry => Member(entry, "ScratchPad")?.GetType().Name == "SymbolicLinkScratchPad");
    }

    /// <summary>Whether the values of a dataset lie in other files.</summary>
    public static bool IsStoredElsewhere(IH5Dataset dataset) =>
        dataset.Layout.Class == H5DataLayoutClass.VirtualStorage
        || Member(dataset, "InternalExternalFileList") is not null;

    /// <summary>The filters through which a dataset was written.</summary>
    public static IEnumerable<(int Id, string Name)> Filters(IH5Dataset dataset)
    {
        if (Member(dataset, "InternalFilterPipeline") is not { } pipeline)
            yield break;
        foreach (object filter in Items(Member(pipeline, "FilterDescriptions")))
            yield return ((ushort)Member(filter, "Identifier")!, (string)Member(filter, "Name")!);
    }

    /// <summary>Of a type of whole or floating-point numbers.</summary>
    public static bool IsBigEndian(IH5DataType type)
    {
        object bits = Member(Member(type, "_dataType")!, "BitField")!;
        return Member(bits, "ByteOrder")!.ToString() == "BigEndian";
    }

    /// <summary>The value of an attribute as it is stored.</summary>
    public static ReadOnlySpan<byte> Bytes(IH5Attribute attribute) =>
        ((Memory<byte>)Member(Member(attribute, "Message")!, "InputData")!).Span;

    private static IEnumerable<object> DenseLinks(IH5Group group, object linkInfo)
    {
        object superblock = Member(Member(group, "Context")!, "Superblock")!;
        object index = Member(linkInfo, "BTree2NameIndexAddress")!;
        bool isCompact = (bool)Call(superblock, "IsUndefinedAddress", index);
        return isCompact ? [] : Items(Call(group, "EnumerateLinkMessagesFromLinkInfoMessage", linkInfo));
    }

    private static IEnumerable<object> TableEntries(IH5Group group, object table)
    {
        Type decoder = Method(table.GetType(), "GetBTree1").GetParameters()[0].ParameterType;
        Delegate decodeKey = Method(typeof(NativeGroup), "DecodeGroupKey").CreateDelegate(decoder, group);
        object tree = Call(table, "GetBTree1", decodeKey);
        IEnumerable<object> nodes = Items(Call(group, "EnumerateSymbolTableNodes", tree));
        return nodes.SelectMany(node => Items(Member(node, "GroupEntries")));
    }

    private static IEnumerable<object> Items(object? list) => ((IEnumerable)list!).Cast<object>();

    private static object Call(object owner, string name, object argument) =>
        Method(owner.GetType(), name).Invoke(owner, [argument])!;

    private static MethodInfo Method(Type type, string name) =>
        type.GetMethod(name, Any) ?? Method(type.BaseType ?? throw new MissingMemberException(name), name);

    private static object? Member(object owner, string name)
    {
        for (Type? type = owner.GetType(); type is not null; type = type.BaseType)
        {
            if (type.GetProperty(name, Any) is { } property)
                return property.GetValue(owner);
            if (type.GetField(name, Any) is { } field)
                return field.GetValue(owner);
        }

        throw new MissingMemberException(name);
    }
}
