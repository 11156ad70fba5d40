using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// Checks the parts of a saved state as a solver takes them over, since they may come from a damaged file.
/// </summary>
internal static class SavedState
{
    /// <param name="part">What does not fit, in words.</param>
    public static InputException Mismatch(string part) =>
        new($"The checkpoint's {part} is damaged or does not fit this problem; delete the file to start afresh.");

    public static void Require(bool holds, string part)
    {
        if (!holds)
            throw Mismatch(part);
    }

    /// <summary>Copies saved numbers, of which there must be as many as the destination holds.</summary>
    public static void Restore(ReadOnlySpan<double> saved, Span<double> destination, string part)
    {
        Require(saved.Length == destination.Length, part);
        saved.CopyTo(destination);
    }

    /// <summary>Saved orbitals, row-major. A bound holds only in orthonormal orbitals, so they are checked.</summary>
    public static Matrix Rotation(double[] saved, int size)
    {
        const string Part = "set of orbitals";
        var rotation = new Matrix(size, size);
        Restore(saved, rotation.Data, Part);
        Matrix error = Matrix.Identity(size);
        Product.Add(rotation, rotation.Transposed, error, -1);
        Require(Vectors.MaxAbs(error.Data) < 1e-11, Part);
        return rotation;
    }
}
