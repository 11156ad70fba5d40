using System.Collections;
using System.Numerics;
using System.Reflection;
using PureHDF;

namespace V2RDM.Formats;

/// <summary>
/// A group of an HDF5 file being read, by us or by h5py. Types, shapes and sizes are checked before anything is
/// allocated.
/// </summary>
internal sealed class Hdf5Group
{
    private readonly IH5Group group;
    private readonly string path;

    public Hdf5Group(IH5Group group, string path)
    {
        this.group = group;
        this.path = path;
        if (HasSymbolicLink(group))
            throw Error($"it holds a soft or external link, or is damaged; store the datasets themselves");
    }

    public IEnumerable<string> Names => group.Children().Select(child => child.Name);

    public InputException Error(FormattableString cause) => new($"{path}: {cause}.");

    public InputException Error(FormattableString cause, FormattableString remedy) => Error($"{cause}; {remedy}");

    public bool Has(string name) => group.LinkExists(name);

    public Hdf5Group? Group(string name) => Has(name) ? new(group.Group(name), path) : null;

    public string? Text(string name)
    {
        if (Scalar(name) is not { } attribute)
            return null;
        if (attribute.Type.Class is not (H5DataTypeClass.String or H5DataTypeClass.VariableLength))
            throw Error($"the attribute '{name}' must be text");
        return attribute.Read<string[]>()[0];
    }

    public double? Number(string name)
    {
        if (Scalar(name) is not { } attribute)
            return null;
        double value = (attribute.Type.Class, attribute.Type.Size) switch
        {
            (H5DataTypeClass.FloatingPoint, 8) => attribute.Read<double[]>()[0],
            (H5DataTypeClass.FixedPoint, 4) => attribute.Read<int[]>()[0],
            (H5DataTypeClass.FixedPoint, 8) => attribute.Read<long[]>()[0],
            _ => double.NaN,
        };
        return Math.Abs(value) < 1e30 ? value : throw Error($"the attribute '{name}' must be one finite number");
    }

    /// <summary>The first side of a dataset.</summary>
    public int Side(string name) =>
        Find(name).Space.Dimensions is [<= int.MaxValue and var side, ..]
            ? (int)side
            : throw Error($"'{name}' must be an array");

    /// <summary>A real dataset of the given shape.</summary>
    public double[] Reals(string name, params int[] shape)
    {
        IH5Dataset dataset = Find(name, shape);
        double[] values = (dataset.Type.Class, dataset.Type.Size) switch
        {
            _ when shape.Contains(0) => [],
            (H5DataTypeClass.FloatingPoint, 8) => dataset.Read<double[]>(),
            (H5DataTypeClass.FloatingPoint, 4) => Array.ConvertAll(dataset.Read<float[]>(), x => (double)x),
            _ => throw Error($"'{name}' must hold floating-point numbers"),
        };
        return Array.TrueForAll(values, x => Math.Abs(x) < 1e50)
            ? values
            : throw Error($"'{name}' holds a number that is not finite; the file is damaged");
    }

    /// <summary>A real or complex dataset of the given shape.</summary>
    public Complex[] Numbers(string name, params int[] shape)
    {
        if (!IsComplex(name) || shape.Contains(0))
            return Array.ConvertAll(Reals(name, shape), x => (Complex)x);
        Complex[] values = Array.ConvertAll(Find(name, shape).Read<Hdf5.Pair[]>(), pair => new Complex(pair.r, pair.i));
        return Array.TrueForAll(values, z => z.Magnitude < 1e50)
            ? values
            : throw Error($"'{name}' holds a number that is not finite; the file is damaged");
    }

    public bool IsComplex(string name) => Find(name).Type is { Class: H5DataTypeClass.Compound, Size: 16 };

    /// <summary>
    /// PureHDF 2.2 follows a link to itself until the stack overflows, which ends the process, and has no public way
    /// to see a link without following it. A test with such a file tells if a later version renames these members.
    /// </summary>
    private static bool HasSymbolicLink(IH5Group group)
    {
        const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        static object? Member(object? owner, string name) => owner?.GetType().GetProperty(name, Any)?.GetValue(owner);
        static string? LinkType(object message) => Member(Member(message, "Data"), "LinkInfo")?.GetType().Name;
        if (Member(Member(group, "Header"), "HeaderMessages") is not IEnumerable messages)
            return false;
        return messages.Cast<object>().Any(message => LinkType(message) is not (null or "HardLinkInfo"));
    }

    private IH5Attribute? Scalar(string name)
    {
        if (!group.AttributeExists(name))
            return null;
        IH5Attribute attribute = group.Attribute(name);
        return attribute.Space.Dimensions is [] or [1]
            ? attribute
            : throw Error($"the attribute '{name}' must be a single value");
    }

    private IH5Dataset Find(string name) =>
        Has(name)
            ? group.Dataset(name)
            : throw Error($"the dataset '{name}' is missing; add it, in the documented layout");

    private IH5Dataset Find(string name, int[] shape)
    {
        IH5Dataset dataset = Find(name);
        ulong[] found = dataset.Space.Dimensions;
        if (!found.SequenceEqual(shape.Select(side => (ulong)side)))
        {
            throw Error(
                $"'{name}' has the shape ({string.Join(", ", found)}) and should have ({string.Join(", ", shape)})"
            );
        }

        double length = shape.Aggregate(1.0, (size, side) => size * side);
        MemoryBudget.RequireArray(length, 48, $"{path}: '{name}'", "use a machine with more memory");
        return dataset;
    }
}
