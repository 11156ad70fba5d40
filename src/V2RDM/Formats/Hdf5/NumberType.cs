using PureHDF;

namespace V2RDM.Formats;

/// <summary>
/// How one real number is stored in an HDF5 file: whole or floating-point, of any size and byte order.
/// </summary>
internal sealed record NumberType(bool IsFloat, bool IsSigned, int Size, bool IsBigEndian, int Offset)
{
    /// <summary>The one part of a real type, or the two of a complex one; null for any other type.</summary>
    public static NumberType[]? PartsOf(IH5DataType type)
    {
        if (type.Class != H5DataTypeClass.Compound)
            return Of(type, offset: 0) is { } real ? [real] : null;

        CompoundMember[] members = [.. type.Compound.Members.OrderByDescending(member => IsRealPart(member.Name))];
        NumberType?[] parts = Array.ConvertAll(members, member => Of(member.Type, member.Offset));
        return parts is [{ } first, { } second] ? [first, second] : null;
    }

    /// <summary>The number within the bytes of one element.</summary>
    public double Read(ReadOnlySpan<byte> element)
    {
        ulong bits = 0;
        for (int k = 0; k < Size; k++)
            bits = bits << 8 | element[Offset + (IsBigEndian ? k : Size - 1 - k)];

        int unused = 64 - 8 * Size;
        if (!IsFloat)
            return IsSigned ? (long)(bits << unused) >> unused : (double)bits;
        return Size switch
        {
            2 => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
            4 => BitConverter.UInt32BitsToSingle((uint)bits),
            _ => BitConverter.UInt64BitsToDouble(bits),
        };
    }

    private static bool IsRealPart(string name) => name.StartsWith("r", StringComparison.OrdinalIgnoreCase);

    private static NumberType? Of(IH5DataType type, int offset)
    {
        bool isFloat = type is { Class: H5DataTypeClass.FloatingPoint, Size: 2 or 4 or 8 };
        bool isWhole = type is { Class: H5DataTypeClass.FixedPoint, Size: 1 or 2 or 4 or 8 };
        if (!isFloat && !isWhole)
            return null;
        return new(isFloat, isWhole && type.FixedPoint.IsSigned, type.Size, Hdf5Internals.IsBigEndian(type), offset);
    }
}
