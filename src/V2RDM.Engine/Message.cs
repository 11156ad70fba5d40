using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using V2RDM.Formats;

namespace V2RDM.Engine;

/// <summary>
/// One message of the protocol: the length of its header in four bytes, that header as JSON, and then the arrays that
/// the header lists under "arrays". All is little-endian. In the header, {"$array": k} stands for array k.
/// </summary>
internal sealed class Message(JsonObject header)
{
    private const string Reference = "$array";

    /// <summary>Arrays pass in pieces of so many numbers, since a span of bytes ends at 2 GiB.</summary>
    private const int Piece = 1 << 20;

    private readonly List<StoredArray> arrays = [];

    public JsonObject Header => header;

    /// <summary>Null at the end of the stream.</summary>
    public static Message? Read(Stream stream)
    {
        Span<byte> prefix = stackalloc byte[sizeof(int)];
        if (stream.ReadAtLeast(prefix, prefix.Length, throwOnEndOfStream: false) < prefix.Length)
            return null;
        var text = new byte[BinaryPrimitives.ReadInt32LittleEndian(prefix)];
        stream.ReadExactly(text);

        var message = new Message(JsonNode.Parse(text)!.AsObject());
        foreach (JsonNode? entry in message.Header["arrays"]!.AsArray())
        {
            int[] shape = [.. entry!["shape"]!.AsArray().Select(side => (int)side!)];
            bool complex = (bool)entry["complex"]!;
            var values = new double[shape.Aggregate(complex ? 2 : 1, (length, side) => checked(length * side))];
            for (int at = 0; at < values.Length; at += Piece)
                stream.ReadExactly(PieceOf(values, at));
            message.arrays.Add(new(values, complex, shape));
        }

        return message;
    }

    public void Write(Stream stream)
    {
        static JsonNode Describe(StoredArray array) =>
            new JsonObject
            {
                ["complex"] = array.IsComplex,
                ["shape"] = new JsonArray([.. array.Shape.Select(side => (JsonNode)side)]),
            };

        header["arrays"] = new JsonArray([.. arrays.Select(Describe)]);
        byte[] text = Encoding.UTF8.GetBytes(header.ToJsonString());
        Span<byte> prefix = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(prefix, text.Length);
        stream.Write(prefix);
        stream.Write(text);
        foreach (StoredArray array in arrays)
        {
            for (int at = 0; at < array.Values.Length; at += Piece)
                stream.Write(PieceOf(array.Values, at));
        }

        stream.Flush();
    }

    /// <summary>Adds an array, and returns what stands for it in the header.</summary>
    public JsonNode Attach(StoredArray array)
    {
        arrays.Add(array);
        return new JsonObject { [Reference] = arrays.Count - 1 };
    }

    /// <summary>The array that a part of the header stands for, if it stands for one.</summary>
    public StoredArray? ArrayAt(JsonNode? node) =>
        node is JsonObject entry && entry[Reference] is { } index ? arrays[(int)index] : null;

    private static Span<byte> PieceOf(double[] values, int start) =>
        MemoryMarshal.AsBytes(values.AsSpan(start, Math.Min(Piece, values.Length - start)));
}
