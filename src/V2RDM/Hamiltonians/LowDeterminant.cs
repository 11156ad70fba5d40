using V2RDM.Spin;

namespace V2RDM.Hamiltonians;

/// <summary>A determinant: its energy with the constant, and which modes it fills.</summary>
internal sealed record Filling(double Energy, bool[] Occupied);

/// <summary>Searches for a determinant of low energy. Files are often not in order of orbital energy.</summary>
internal sealed class LowDeterminant
{
    private const int RandomStarts = 20;

    private readonly int modes;

    /// <summary>2 where even modes are α and odd ones β; 1 for spinors.</summary>
    private readonly int spins;

    /// <summary>The energy of an electron alone in each mode.</summary>
    private readonly double[] one;

    /// <summary>The repulsion, less the exchange, of two electrons in two modes.</summary>
    private readonly Matrix pair;

    private LowDeterminant(int modes, int spins, Func<int, double> alone, Func<int, int, double> together)
    {
        this.modes = modes;
        this.spins = spins;
        one = new double[modes];
        pair = new Matrix(modes, modes);
        for (int p = 0; p < modes; p++)
        {
            one[p] = alone(p);
            for (int q = 0; q < modes; q++)
                pair[p, q] = p == q ? 0 : together(p, q);
        }
    }

    public static Filling Of(Hamiltonian hamiltonian, HalfInteger projection)
    {
        double Alone(int p) => hamiltonian.OneBody(p, p).Real;
        double Together(int p, int q) => hamiltonian.Antisymmetrised(p, q, p, q).Real;

        int[] counts = Counts(hamiltonian, projection);
        Filling found = new LowDeterminant(hamiltonian.Modes, counts.Length, Alone, Together).Search(counts);
        found = found with { Energy = hamiltonian.Constant + found.Energy };
        Filling? closed = projection.Twice == 0 ? ClosedShell(hamiltonian) : null;
        return closed?.Energy < found.Energy ? closed : found;
    }

    /// <summary>
    /// The search with pairs of electrons as its particles; null if the electrons cannot all pair up.
    /// </summary>
    public static Filling? ClosedShell(Hamiltonian hamiltonian)
    {
        if (hamiltonian.Kind != OrbitalKind.Restricted || hamiltonian.Electrons % 2 != 0)
            return null;
        Integrals g = hamiltonian.Integrals;
        double Alone(int p) => (2 * g[p, p] + g[p, p, p, p]).Real;
        double Together(int p, int q) => (4 * g[p, p, q, q] - 2 * g[p, q, q, p]).Real;

        Filling pairs = new LowDeterminant(g.Size, spins: 1, Alone, Together).Search([hamiltonian.Electrons / 2]);
        return new(hamiltonian.Constant + pairs.Energy, [.. pairs.Occupied.SelectMany(full => new[] { full, full })]);
    }

    /// <summary>The electrons of each spin.</summary>
    private static int[] Counts(Hamiltonian hamiltonian, HalfInteger projection)
    {
        int n = hamiltonian.Electrons;
        if (hamiltonian.Kind == OrbitalKind.Spinors)
            return [n];
        if ((n + projection.Twice) % 2 != 0 || Math.Abs(projection.Twice) > Math.Min(n, hamiltonian.Modes - n))
        {
            throw new InputException(
                $"M = {projection} is impossible for {n} electrons in {hamiltonian.Orbitals} orbitals",
                $"choose another {Setting.Ms}"
            );
        }

        return [(n + projection.Twice) / 2, (n - projection.Twice) / 2];
    }

    /// <summary>Starts from the file's order, from the order of h, and from that order blurred more and more.</summary>
    private Filling Search(int[] counts)
    {
        var keys = new double[modes];
        for (int p = 0; p < modes; p++)
            keys[p] = p;
        Filling lowest = Descend(FillInOrder(keys, counts));
        var random = new Random(1);
        for (int blur = 0; blur <= RandomStarts; blur++)
        {
            for (int p = 0; p < modes; p++)
            {
                double factor = 1 + blur * (random.NextDouble() - 0.5) / RandomStarts;
                double tieBreak = 1e-9 * blur * random.NextDouble();
                keys[p] = one[p] * factor + tieBreak;
            }

            Filling found = Descend(FillInOrder(keys, counts));
            if (found.Energy < lowest.Energy)
                lowest = found;
        }

        return lowest;
    }

    /// <summary>Occupies the modes of lowest key. The keys are left sorted.</summary>
    private bool[] FillInOrder(double[] keys, int[] counts)
    {
        int[] order = [.. Enumerable.Range(0, modes)];
        Array.Sort(keys, order);
        int[] left = [.. counts];
        var occupied = new bool[modes];
        foreach (int p in order)
        {
            occupied[p] = left[p % spins] > 0;
            left[p % spins]--;
        }

        return occupied;
    }

    /// <summary>Takes the best move until none helps.</summary>
    private Filling Descend(bool[] occupied)
    {
        var field = new double[modes];
        while (true)
        {
            double energy = 0;
            for (int p = 0; p < modes; p++)
            {
                field[p] = one[p];
                for (int q = 0; q < modes; q++)
                    field[p] += occupied[q] ? pair[p, q] : 0;
                energy += occupied[p] ? (one[p] + field[p]) / 2 : 0;
            }

            Move move = BestMove(occupied, field, leastGain: 1e-10 * (1 + Math.Abs(energy)));
            if (move.Electrons == 0)
                return new(energy, occupied);
            occupied.AsSpan(move.From, move.Electrons).Clear();
            occupied.AsSpan(move.To, move.Electrons).Fill(true);
        }
    }

    private Move BestMove(bool[] occupied, double[] field, double leastGain)
    {
        double Single(int i, int a) => field[a] - field[i] - pair[i, a];
        var best = new Move(-leastGain, 0, 0, 0);
        for (int i = 0; i < modes; i++)
        {
            if (!occupied[i])
                continue;
            for (int a = i % spins; a < modes; a += spins)
            {
                if (occupied[a])
                    continue;
                if (Single(i, a) < best.Change)
                    best = new(Single(i, a), i, a, 1);
                bool pairCanMove = spins == 2 && i % 2 == 0 && occupied[i + 1] && !occupied[a + 1];
                if (!pairCanMove)
                    continue;
                double separately = Single(i, a) + Single(i + 1, a + 1);
                double together = separately + pair[i, i + 1] + pair[a, a + 1] - pair[i, a + 1] - pair[a, i + 1];
                if (together < best.Change)
                    best = new(together, i, a, 2);
            }
        }

        return best;
    }

    /// <summary>A move of one electron, or of an α-β pair in neighbouring modes, with its change of energy.</summary>
    private readonly record struct Move(double Change, int From, int To, int Electrons);
}
