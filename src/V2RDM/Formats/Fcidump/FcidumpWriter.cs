using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using static System.FormattableString;

namespace V2RDM.Formats;

/// <summary>
/// Writes a Hamiltonian in the plainest dialect that can hold it, with numbers that read back exactly.
/// </summary>
internal sealed class FcidumpWriter(TextWriter writer, Hamiltonian hamiltonian)
{
    private readonly Integrals integrals = hamiltonian.Integrals;
    private readonly bool complex = hamiltonian.Integrals.IsComplex;
    private readonly bool spinors = hamiltonian.Kind is OrbitalKind.Spinors or OrbitalKind.SpinOrbitals;

    /// <summary>Other programs insist that ORBSYM holds, so what it forbids, which is noise, is left out.</summary>
    private readonly int[] parities = hamiltonian.Origin.Irreps?.Parities ?? FindParities(hamiltonian);

    /// <summary>Whether every element is listed, and not one of each eight.</summary>
    private bool IsGeneral => !integrals.IsEightFold || complex || spinors;

    public void Write()
    {
        WriteHeader();
        long n = integrals.Size;
        if (IsGeneral)
        {
            for (long at = 0; at < n * n * n * n; at++)
            {
                (int p, int q, int r, int s) = Tensor.Indices(at, n);
                WriteTwoBody(p, q, r, s);
            }
        }
        else
        {
            integrals.ForEachSlot(WriteTwoBody);
        }

        for (int p = 0; p < n; p++)
        {
            for (int q = 0; q <= p; q++)
            {
                bool matters = p == q || integrals[p, q] != Complex.Zero;
                if (matters && parities[p] == parities[q])
                    WriteRecord(integrals[p, q], p + 1, q + 1, 0, 0);
            }
        }

        WriteRecord(hamiltonian.Constant, 0, 0, 0, 0);
    }

    private static int[] FindParities(Hamiltonian hamiltonian) =>
        Array.ConvertAll(Symmetry.Find(hamiltonian, flips: 3, allowance: 1e-9).Labels, label => (int)label.Parity);

    private void WriteHeader()
    {
        int twiceProjection = spinors ? 0 : hamiltonian.SpinProjection.Twice;
        writer.WriteLine(
            Invariant($" &FCI NORB={integrals.Size},NELEC={hamiltonian.Electrons},MS2={twiceProjection},")
        );
        writer.WriteLine("  ORBSYM={0},", string.Join(',', parities.Select(parity => (char)('1' + parity))));
        writer.WriteLine("  ISYM=1,");
        if (hamiltonian.Kind != OrbitalKind.Restricted)
            writer.WriteLine(spinors ? "  TREL=.TRUE.," : "  UHF=.TRUE.,");
        if (IsGeneral)
            writer.WriteLine("  IGENERAL=1,");
        // Older releases of PySCF know no other end than this.
        writer.WriteLine(" &END");
    }

    private void WriteTwoBody(int p, int q, int r, int s)
    {
        Complex value = integrals[p, q, r, s];
        bool allowed = (parities[p] ^ parities[q]) == (parities[r] ^ parities[s]);
        if (allowed && value != Complex.Zero)
            WriteRecord(value, p + 1, q + 1, r + 1, s + 1);
    }

    private void WriteRecord(Complex value, int i, int j, int k, int l)
    {
        if (complex)
            writer.Write(Invariant($" ({value.Real:E16},{value.Imaginary:E16})"));
        else
            writer.Write(Invariant($" {value.Real, 24:E16}"));
        writer.WriteLine(Invariant($" {i, 3} {j, 3} {k, 3} {l, 3}"));
    }
}
