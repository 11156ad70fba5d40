using System.Numerics;
using V2RDM.Hamiltonians;
using static System.FormattableString;

namespace V2RDM.Formats;

/// <summary>
/// Writes a Hamiltonian in the plainest dialect that can hold it, with numbers that read back exactly.
/// </summary>
internal static class FcidumpWriter
{
    public static void Write(TextWriter writer, Hamiltonian hamiltonian)
    {
        Integrals g = hamiltonian.Integrals;
        bool complex = g.IsComplex;
        bool spinors = hamiltonian.Kind is OrbitalKind.Spinors or OrbitalKind.SpinOrbitals;
        bool general = !g.IsEightFold || complex || spinors;

        // Other programs insist that ORBSYM holds, so what it forbids, which is noise, is left out.
        int[] labels = hamiltonian.Irreps?.Parities
            ?? Array.ConvertAll(Symmetry.Find(hamiltonian, 3, 1e-9).Labels, label => (int)label.Parity);
        writer.WriteLine(
            Invariant(
                $" &FCI NORB={g.Size},NELEC={hamiltonian.Electrons},MS2={(spinors ? 0 : hamiltonian.SpinProjection.Twice)},"
            )
        );
        writer.WriteLine("  ORBSYM={0},", string.Join(',', labels.Select(label => (char)('1' + label))));
        writer.WriteLine("  ISYM=1,");
        if (hamiltonian.Kind != OrbitalKind.Restricted)
            writer.WriteLine(spinors ? "  TREL=.TRUE.," : "  UHF=.TRUE.,");
        if (general)
            writer.WriteLine("  IGENERAL=1,");
        writer.WriteLine(" /");
        void Record(Complex value, int p, int q, int r, int s)
        {
            int parity = p < 0 ? 0 : labels[p] ^ labels[q] ^ (r < 0 ? 0 : labels[r] ^ labels[s]);
            if (parity != 0 || (value == Complex.Zero && (r >= 0 || p != q)))
                return;
            writer.Write(
                complex ? Invariant($" ({value.Real:E16},{value.Imaginary:E16})") : Invariant($" {value.Real, 24:E16}")
            );
            writer.WriteLine(Invariant($" {p + 1, 3} {q + 1, 3} {r + 1, 3} {s + 1, 3}"));
        }

        if (general)
        {
            for (long at = 0, n = g.Size; at < n * n * n * n; at++)
            {
                int p = (int)(at / (n * n * n));
                int q = (int)(at / (n * n) % n);
                int r = (int)(at / n % n);
                int s = (int)(at % n);
                Record(g[p, q, r, s], p, q, r, s);
            }
        }
        else
        {
            g.ForEachSlot((p, q, r, s) => Record(g[p, q, r, s], p, q, r, s));
        }

        for (int p = 0; p < g.Size; p++)
        {
            for (int q = 0; q <= p; q++)
                Record(g[p, q], p, q, -1, -1);
        }

        Record(hamiltonian.Constant, -1, -1, -1, -1);
    }
}
