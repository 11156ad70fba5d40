using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Fci;

/// <summary>
/// The ways to give so many open orbitals the projection M = S, and the projector onto the total spin S among them.
/// </summary>
internal sealed class SpinPatterns
{
    private readonly HalfInteger spin;
    private readonly int open;
    private readonly int downs;

    /// <summary>For each pattern, those of the next higher M that raising each of its β spins leads to.</summary>
    private readonly int[] raised;

    public SpinPatterns(int open, HalfInteger spin)
    {
        this.open = open;
        this.spin = spin;
        downs = (open - spin.Twice) / 2;
        Patterns = Combinations.Masks(open, open - downs);
        RaisedCount = downs == 0 ? 0 : (int)Combinations.Count(open, downs - 1);
        raised = new int[Patterns.Length * downs];
        int at = 0;
        foreach (ulong pattern in Patterns)
        {
            for (int bit = 0; bit < open; bit++)
            {
                if ((pattern >> bit & 1) == 0)
                    raised[at++] = Combinations.Rank(pattern | 1UL << bit);
            }
        }
    }

    /// <summary>A bit is set for spin α.</summary>
    public ulong[] Patterns { get; }

    /// <summary>The patterns of the next higher M, which are fewer.</summary>
    public int RaisedCount { get; }

    /// <summary>
    /// Löwdin's projector, in place: the product of 1 − S₋S₊ / (s(s + 1) − S(S + 1)) over every higher spin s.
    /// </summary>
    /// <param name="amplitudes">One for each pattern, with the creators in order of their orbitals.</param>
    /// <param name="scratch">At least <see cref="RaisedCount"/> long.</param>
    public void Project(Span<double> amplitudes, Span<double> scratch)
    {
        // From the highest spin down, no factor enlarges what is left.
        for (int twice = open; twice > spin.Twice; twice -= 2)
        {
            Raise(amplitudes, scratch);
            double factor = 1 / (HalfInteger.FromTwice(twice).Casimir - spin.Casimir);
            for (int i = 0, at = 0; i < amplitudes.Length; i++)
            {
                double sum = 0;
                for (int end = at + downs; at < end; at++)
                    sum += scratch[raised[at]];
                amplitudes[i] -= factor * sum;
            }
        }
    }

    private void Raise(ReadOnlySpan<double> amplitudes, Span<double> result)
    {
        result[..RaisedCount].Clear();
        for (int i = 0, at = 0; i < amplitudes.Length; i++)
        {
            for (int end = at + downs; at < end; at++)
                result[raised[at]] += amplitudes[i];
        }
    }
}
