using System.Numerics;
using PureHDF;

namespace V2RDM.Formats;

/// <summary>
/// A group of an HDF5 file being read, by us or by h5py. Types, shapes and sizes are checked before anything is
/// allocated.
/// </summary>
internal sealed class Hdf5Group
{
    /// <summary>The filters that can be undone: gzip, shuffle, Fletcher's checksum and scale-offset.</summary>
    private static readonly int[] KnownFilters = [1, 2, 3, 6];

    private readonly IH5Group group;
    private readonly string path;

    public Hdf5Group(IH5Group group, string path)
    {
        this.group = group;
        this.path = path;
        if (Hdf5Internals.HasSymbolicLink(group))
            throw Error($"it holds a soft or external link; store the datasets themselves");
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
        double value = NumberType.PartsOf(attribute.Type) is [NumberType type]
            ? type.Read(Hdf5Internals.Bytes(attribute))
            : double.NaN;
        return Math.Abs(value) < 1e30 ? value : throw Error($"the attribute '{name}' must be one finite number");
    }

    /// <summary>The first side of a dataset.</summary>
    public int Side(string name) =>
        Find(name).Space.Dimensions is [<= int.MaxValue and var side, ..]
            ? (int)side
            : throw Error($"'{name}' must be an array");

    /// <summary>A real dataset of the given shape.</summary>
    public double[] Reals(string name, params int[] shape) =>
        Parts(name, shape) is [double[] real] ? real : throw Error($"'{name}' must hold real numbers");

    /// <summary>A real or complex dataset of the given shape.</summary>
    public Complex[] Numbers(string name, params int[] shape)
    {
        double[][] parts = Parts(name, shape);
        return [.. parts[0].Select((real, at) => new Complex(real, parts.Length > 1 ? parts[1][at] : 0))];
    }

    public bool IsComplex(string name) => Find(name).Type.Class == H5DataTypeClass.Compound;

    /// <summary>The real parts of a dataset, and the imaginary ones if it has any.</summary>
    private double[][] Parts(string name, int[] shape)
    {
        IH5Dataset dataset = Find(name, shape);
        if (NumberType.PartsOf(dataset.Type) is not { } types)
            throw Error($"'{name}' must hold real or complex numbers of at most double precision; convert it");
        if (Hdf5Internals.IsStoredElsewhere(dataset))
            throw Error($"'{name}' is a virtual or external dataset; store its values in the file itself");
        foreach ((int id, string filter) in Hdf5Internals.Filters(dataset))
        {
            string named = $"'{FcidumpHeader.Excerpt(filter)}'";
            if (!KnownFilters.Contains(id))
                throw Error($"'{name}' needs the filter {id}, {named}; write it with gzip or without compression");
        }

        int size = dataset.Type.Size;
        byte[] bytes = shape.Contains(0) ? [] : dataset.Read<byte[]>();
        double[] Decode(NumberType type)
        {
            var values = new double[bytes.Length / size];
            for (int at = 0; at < values.Length; at++)
                values[at] = type.Read(bytes.AsSpan(at * size, size));
            return Array.TrueForAll(values, x => Math.Abs(x) < 1e50)
                ? values
                : throw Error($"'{name}' holds a number that is not finite; the file is damaged");
        }

        return Array.ConvertAll(types, Decode);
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
        if (length * dataset.Type.Size > Array.MaxLength)
            throw Error($"'{name}' is past the limit of 2 GiB for a dataset; store fewer orbitals or a lower order");
        return dataset;
    }
}
