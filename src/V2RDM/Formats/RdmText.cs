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
        string modes = rdms.Kind == OrbitalKind.Spinors ? "spinors" : "spin orbitals (2i-1 is i alpha, 2i is i beta)";
        for (int order = 1; order <= highestOrder; order++)
        {
            ReducedDensityMatrix matrix = rdms[order];
            int[][] tuples = Combinations.Tuples(rdms.Modes, order);
            int n = rdms.Modes / 2;
            WriteFile(
                Path.Combine(folder, $"rdm{(char)('0' + order)}.txt"),
                $"c1..cp a1..ap <c1+ .. cp+ ap .. a1> over {modes}; ascending indices, lower triangle of a Hermitian matrix",
                matrix.IsComplex,
                from a in Enumerable.Range(0, tuples.Length)
                from b in Enumerable.Range(0, a + 1)
                select (tuples[a].Concat(tuples[b]), matrix[a, b])
            );
            if (!rdms.HasSpin || order > 2)
                continue;
            WriteFile(
                Path.Combine(folder, $"dm{(char)('0' + order)}.txt"),
                order == 1 ? "p q <q+ p>, summed over spin" : "p q r s <p+ r+ s q>, summed over spin",
                matrix.IsComplex,
                rdms.SpinSummed(order)
                    .Select(
                        (value, at) =>
                            (
                                Enumerable
                                    .Range(0, 2 * matrix.Order)
                                    .Reverse()
                                    .Select(place => at / (int)Math.Pow(n, place) % n),
                                value
                            )
                    )
            );
        }
    }

    private static void WriteFile(
        string path,
        string heading,
        bool complex,
        IEnumerable<(IEnumerable<int> Indices, Complex Value)> elements
    ) => OutputFile.WriteText(path, writer =>
        {
            writer.WriteLine($"# {heading}{(complex ? "; real and imaginary part" : "")}");
            foreach (
                (IEnumerable<int> indices, Complex value) in elements.Where(element => element.Value.Magnitude > 1e-14)
            )
            {
                foreach (int index in indices)
                    writer.Write("{0} ", index + 1);
                writer.WriteLine(complex ? "{0:R} {1:R}" : "{0:R}", value.Real, value.Imaginary);
            }
        });
}
