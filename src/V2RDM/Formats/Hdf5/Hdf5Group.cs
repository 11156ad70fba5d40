using PureHDF;

namespace V2RDM.Formats;

/// <summary>A group of an HDF5 file, by us or by h5py. Nothing is read that leads out of the file.</summary>
internal sealed class Hdf5Group : StoredGroup
{
    /// <summary>The filters that can be undone: gzip, shuffle, Fletcher's checksum and scale-offset.</summary>
    private static readonly int[] KnownFilters = [1, 2, 3, 6];

    private readonly IH5Group group;

    public Hdf5Group(IH5Group group, string path)
        : base(path)
    {
        this.group = group;
        if (Hdf5Internals.HasSymbolicLink(group))
            throw Error($"it holds a soft or external link; store the datasets themselves");
    }

    public override IEnumerable<string> Names => group.Children().Select(child => child.Name);

    public override bool Has(string name) => group.LinkExists(name);

    public override StoredGroup? Group(string name) => Has(name) ? new Hdf5Group(group.Group(name), Source) : null;

    public override string? Text(string name)
    {
        if (Scalar(name) is not { } attribute)
            return null;
        if (attribute.Type.Class is not (H5DataTypeClass.String or H5DataTypeClass.VariableLength))
            throw Error($"the attribute '{name}' must be text");
        return attribute.Read<string[]>()[0];
    }

    public override double? Number(string name)
    {
        if (Scalar(name) is not { } attribute)
            return null;
        double value = NumberType.PartsOf(attribute.Type) is [NumberType type]
            ? type.Read(Hdf5Internals.Bytes(attribute))
            : double.NaN;
        return Math.Abs(value) < 1e30 ? value : throw Error($"the attribute '{name}' must be one finite number");
    }

    public override bool IsComplex(string name) =>
        group.Get(name) is IH5Dataset { Type.Class: H5DataTypeClass.Compound };

    protected override ulong[] ShapeOf(string name) =>
        group.Get(name) is IH5Dataset dataset ? dataset.Space.Dimensions : throw Error($"'{name}' must be an array");

    protected override StoredArray Read(string name, int[] shape)
    {
        IH5Dataset dataset = group.Dataset(name);
        if (NumberType.PartsOf(dataset.Type) is not { } parts)
            throw Error($"'{name}' must hold real or complex numbers of at most double precision; convert it");
        CheckStorage(name, dataset);
        int size = dataset.Type.Size;
        if (shape.Aggregate((double)size, (product, side) => product * side) > Array.MaxLength)
            throw Error($"'{name}' is past the limit of 2 GiB for a dataset; store fewer orbitals or a lower order");

        byte[] bytes = shape.Contains(0) ? [] : dataset.Read<byte[]>();
        var values = new double[bytes.Length / size * parts.Length];
        for (int at = 0; at < values.Length; at++)
            values[at] = parts[at % parts.Length].Read(bytes.AsSpan(at / parts.Length * size, size));
        return new(values, IsComplex: parts.Length == 2, shape);
    }

    private void CheckStorage(string name, IH5Dataset dataset)
    {
        if (Hdf5Internals.IsStoredElsewhere(dataset))
            throw Error($"'{name}' is a virtual or external dataset; store its values in the file itself");
        foreach ((int id, string filter) in Hdf5Internals.Filters(dataset))
        {
            string named = $"'{FcidumpHeader.Excerpt(filter)}'";
            if (!KnownFilters.Contains(id))
                throw Error($"'{name}' needs the filter {id}, {named}; write it with gzip or without compression");
        }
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
}
