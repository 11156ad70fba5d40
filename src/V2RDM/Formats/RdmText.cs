using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;

namespace V2RDM.Formats;

/// <summary>RDMs as text: one element to a line, its indices (from 1) and then its value. Zeros are left out.</summary>
public static class RdmText
{
    /// <summary>
    /// Writes <c>rdmP.txt</c> for each order, with the unique elements over spin orbitals, and where α and β share
    /// their orbitals <c>dm1.txt</c> and <c>dm2.txt</c>, spin-summed in PySCF's order. Each file's first line says what
    /// it holds.
    /// </summary>
    /// <param name="folder">Made if it does not exist.</param>
    /// <param name="rdms">The RDMs.</param>
    /// <param name="highestOrder">The highest order to write.</param>
    /// <exception cref="InputException">A file cannot be written.</exception>
    public static void Write(string folder, DensityMatrices rdms, int highestOrder = 2)
    {
        ArgumentNullException.ThrowIfNull(rdms);
        OutputFile.MakeFolder(folder);
        for (int order = 1; order <= highestOrder; order++)
        {
            ReducedDensityMatrix matrix = rdms[order];
            string suffix = FormattableString.Invariant($"{order}.txt");
            OutputFile.WriteText(Path.Combine(folder, "rdm" + suffix), writer =>
                WriteUnique(writer, matrix, rdms.Kind)
            );
            if (!rdms.HasSpin || order > 2)
                continue;
            Complex[] summed = rdms.SpinSummed(order);
            OutputFile.WriteText(Path.Combine(folder, "dm" + suffix), writer => WriteSummed(writer, matrix, summed));
        }
    }

    private static void WriteUnique(TextWriter writer, ReducedDensityMatrix matrix, OrbitalKind kind)
    {
        const string Layout = "ascending indices, lower triangle of a Hermitian matrix";
        string modes = kind == OrbitalKind.Spinors ? "spinors" : "spin orbitals (2i-1 is i alpha, 2i is i beta)";
        WriteHeading(writer, $"c1..cp a1..ap <c1+ .. cp+ ap .. a1> over {modes}; {Layout}", matrix.IsComplex);
        int[][] tuples = Combinations.Tuples(matrix.Modes, matrix.Order);
        for (int a = 0; a < tuples.Length; a++)
        {
            for (int b = 0; b <= a; b++)
                WriteElement(writer, [.. tuples[a], .. tuples[b]], matrix[a, b], matrix.IsComplex);
        }
    }

    private static void WriteSummed(TextWriter writer, ReducedDensityMatrix matrix, Complex[] summed)
    {
        string element = matrix.Order == 1 ? "p q <q+ p>" : "p q r s <p+ r+ s q>";
        WriteHeading(writer, $"{element}, summed over spin", matrix.IsComplex);
        for (int at = 0; at < summed.Length; at++)
        {
            (int p, int q, int r, int s) = Tensor.Indices(at, matrix.Modes / 2);
            WriteElement(writer, matrix.Order == 1 ? [r, s] : [p, q, r, s], summed[at], matrix.IsComplex);
        }
    }

    private static void WriteHeading(TextWriter writer, string heading, bool complex) =>
        writer.WriteLine($"# {heading}{(complex ? "; real and imaginary part" : "")}");

    private static void WriteElement(TextWriter writer, int[] indices, Complex value, bool complex)
    {
        if (value.Magnitude <= 1e-14)
            return;
        foreach (int index in indices)
            writer.Write("{0} ", index + 1);
        writer.WriteLine(complex ? "{0:R} {1:R}" : "{0:R}", value.Real, value.Imaginary);
    }
}
