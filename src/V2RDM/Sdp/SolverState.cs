using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// A solver's state as named arrays. Each part of a solver lists its arrays once, in one method that both saves
/// and restores: an empty state takes copies, and one made from saved arrays hands them back.
/// </summary>
internal sealed class SolverState(Dictionary<string, double[]>? saved = null)
{
    public Dictionary<string, double[]> Arrays { get; } = saved ?? [];

    public bool IsRestoring { get; } = saved is not null;

    public static InputException Mismatch(string name) =>
        new($"The checkpoint's '{name}' is damaged or does not fit this problem; delete the file to start afresh.");

    public bool Holds(string name) => Arrays.ContainsKey(name);

    public void Exchange(string name, double[] array)
    {
        double[] kept = Exchange(name, array, array.Length);
        if (IsRestoring)
            kept.CopyTo(array, 0);
    }

    /// <summary>Returns the saved numbers, of which there must be so many.</summary>
    public double[] Exchange(string name, IEnumerable<double> numbers, long count)
    {
        if (!IsRestoring)
            return Arrays[name] = [.. numbers];
        return Arrays.TryGetValue(name, out double[]? kept) && kept.Length == count && Vectors.MaxAbs(kept) < 1e50
            ? kept
            : throw Mismatch(name);
    }

    public int Exchange(string name, int value, int least = 0) =>
        Exchange(name, [value], 1)[0] is var kept && kept >= least && kept <= int.MaxValue
            ? (int)kept
            : throw Mismatch(name);

    /// <summary>A bound holds only in orthonormal orbitals, so restored ones are checked.</summary>
    public void ExchangeRotation(string name, Matrix rotation)
    {
        Exchange(name, rotation.Data);
        Matrix error = Matrix.Identity(rotation.Rows);
        Product.Add(rotation, rotation.Transposed, error, -1);
        if (!(Vectors.MaxAbs(error.Data) < 1e-11))
            throw Mismatch(name);
    }
}
