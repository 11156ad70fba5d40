using System.Numerics;

namespace V2RDM.Formats;

/// <summary>A group of a file's layout that is being read: from HDF5, or from memory.</summary>
/// <param name="source">What to call the whole in messages.</param>
internal abstract class StoredGroup(string source)
{
    public abstract IEnumerable<string> Names { get; }

    protected string Source => source;

    public InputException Error(FormattableString cause) => new($"{source}: {cause}.");

    public InputException Error(FormattableString cause, FormattableString remedy) => Error($"{cause}; {remedy}");

    public abstract bool Has(string name);

    public abstract StoredGroup? Group(string name);

    /// <summary>An attribute.</summary>
    public abstract string? Text(string name);

    /// <summary>An attribute.</summary>
    public abstract double? Number(string name);

    public abstract bool IsComplex(string name);

    /// <summary>The first side of a dataset.</summary>
    public int Side(string name) =>
        ShapeOf(Present(name)) is [<= int.MaxValue and var side, ..]
            ? (int)side
            : throw Error($"'{name}' must be an array");

    /// <summary>A real dataset of the given shape.</summary>
    public double[] Reals(string name, params int[] shape) =>
        Checked(name, shape) is { IsComplex: false } real
            ? real.Values
            : throw Error($"'{name}' must hold real numbers");

    /// <summary>A real or complex dataset of the given shape.</summary>
    public Complex[] Numbers(string name, params int[] shape) => Checked(name, shape).ToComplex();

    protected abstract ulong[] ShapeOf(string name);

    /// <summary>A dataset that is known to have that shape, and to fit in memory.</summary>
    protected abstract StoredArray Read(string name, int[] shape);

    private string Present(string name) =>
        Has(name) ? name : throw Error($"the dataset '{name}' is missing; add it, in the documented layout");

    private StoredArray Checked(string name, int[] shape)
    {
        ulong[] found = ShapeOf(Present(name));
        if (!found.SequenceEqual(shape.Select(side => (ulong)side)))
            throw Error(
                $"'{name}' has the shape ({string.Join(", ", found)}) and should have ({string.Join(", ", shape)})"
            );

        double length = shape.Aggregate(1.0, (size, side) => size * side);
        MemoryBudget.RequireArray(length, 48, $"{source}: '{name}'", $"use a machine with more memory");
        StoredArray array = Read(name, shape);
        if (!Array.TrueForAll(array.Values, x => Math.Abs(x) < 1e50))
            throw Error($"'{name}' holds a number that is not finite; the file is damaged");
        return array;
    }
}
