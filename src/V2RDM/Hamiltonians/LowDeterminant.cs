using V2RDM.Spin;

namespace V2RDM.Hamiltonians;

/// <summary>Searches for a determinant of low energy. Files are often not in order of orbital energy.</summary>
internal static class LowDeterminant
{
    private const int RandomStarts = 20;

    public static double Energy(Hamiltonian hamiltonian, HalfInteger projection)
    {
        int r = hamiltonian.Modes;
        int n = hamiltonian.Electrons;
        int spins = hamiltonian.Kind == OrbitalKind.Spinors ? 1 : 2;
        int[] counts = spins == 1 ? [n] : [(n + projection.Twice) / 2, (n - projection.Twice) / 2];
        if (spins == 2 && ((n + projection.Twice) % 2 != 0 || Math.Abs(projection.Twice) > Math.Min(n, r - n)))
        {
            throw new InputException(
                $"M = {projection} is impossible for {n} electrons in {hamiltonian.Orbitals} orbitals; choose another --ms."
            );
        }

        double[] one = new double[r];
        double[] pair = new double[r * r];
        for (int p = 0; p < r; p++)
        {
            one[p] = hamiltonian.OneBody(p, p).Real;
            for (int q = 0; q < r; q++)
                pair[p * r + q] = hamiltonian.Antisymmetrised(p, q, p, q).Real;
        }

        // Start from file order, from the order of h, and from that order blurred more and more.
        var random = new Random(1);
        double lowest = double.PositiveInfinity;
        for (int start = -1; start <= RandomStarts; start++)
        {
            double[] keys = new double[r];
            int[] order = new int[r];
            bool[] occupied = new bool[r];
            int[] left = [.. counts];
            for (int p = 0; p < r; p++)
            {
                order[p] = p;
                keys[p] =
                    start < 0
                        ? p
                        : one[p] * (1 + start * (random.NextDouble() - 0.5) / RandomStarts)
                            + 1e-9 * start * random.NextDouble();
            }

            Array.Sort(keys, order);
            foreach (int p in order)
                occupied[p] = left[p % spins]-- > 0;
            lowest = Math.Min(lowest, Descend(occupied, one, pair, spins));
        }

        return hamiltonian.Constant + lowest;
    }

    /// <summary>Takes the best move of one electron, or of an α-β pair, until none helps.</summary>
    private static double Descend(bool[] occupied, double[] one, double[] pair, int spins)
    {
        int r = one.Length;
        var field = new double[r];
        while (true)
        {
            double energy = 0;
            for (int p = 0; p < r; p++)
            {
                field[p] = one[p];
                for (int q = 0; q < r; q++)
                    field[p] += occupied[q] ? pair[p * r + q] : 0;
                energy += occupied[p] ? (one[p] + field[p]) / 2 : 0;
            }

            double Single(int i, int a) => field[a] - field[i] - pair[i * r + a];
            double best = -1e-10 * (1 + Math.Abs(energy));
            int from = 0;
            int to = 0;
            int length = 0;
            for (int i = 0; i < r; i++)
            {
                for (int a = i % spins; a < r && occupied[i]; a += spins)
                {
                    if (occupied[a])
                        continue;
                    if (Single(i, a) < best)
                    {
                        best = Single(i, a);
                        from = i;
                        to = a;
                        length = 1;
                    }

                    if (spins == 1 || i % 2 == 1 || !occupied[i + 1] || occupied[a + 1])
                        continue;
                    double both =
                        Single(i, a)
                        + Single(i + 1, a + 1)
                        + pair[i * r + i + 1]
                        + pair[a * r + a + 1]
                        - pair[i * r + a + 1]
                        - pair[a * r + i + 1];
                    if (both < best)
                    {
                        best = both;
                        from = i;
                        to = a;
                        length = 2;
                    }
                }
            }

            if (length == 0)
                return energy;
            for (int k = 0; k < length; k++)
            {
                occupied[from + k] = false;
                occupied[to + k] = true;
            }
        }
    }
}
