using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Fci;

/// <summary>
/// The part of an operator that acts within one string, as a sparse matrix over the strings of each class.
/// </summary>
internal sealed class SameSpinMatrix
{
    private readonly StringSpace space;
    private readonly double[] one;
    private readonly (ulong Mask, int First, int Second, double Value)[][] pairTerms;

    public SameSpinMatrix(StringSpace space, TwoBodyOperator source, WorkerTeam team)
    {
        this.space = space;
        int[] modes = space.Modes;
        Irrep[] labels = space.Labels;
        int n = modes.Length;
        int[][] pairs = Combinations.Tuples(space.Electrons >= 2 ? n : 0, 2);
        one = new double[n * n];
        for (int at = 0; at < one.Length; at++)
            one[at] = labels[at / n] == labels[at % n] ? source.One(modes[at / n], modes[at % n]) : 0;
        pairTerms = new (ulong, int, int, double)[pairs.Length][];
        team.For(pairs.Length, (a, _) =>
        {
            var terms = new List<(ulong, int, int, double)>();
            int p = pairs[a][0];
            int q = pairs[a][1];
            foreach (int[] pair in pairs)
            {
                int r = pair[0];
                int s = pair[1];
                double value =
                    labels[p] + labels[q] == labels[r] + labels[s]
                        ? source.Two(modes[p], modes[q], modes[r], modes[s])
                        : 0;
                if (value != 0)
                    terms.Add((1UL << r | 1UL << s, r, s, value));
            }

            pairTerms[a] = [.. terms];
        });

        Columns = new int[space.Masks.Length][];
        Values = new double[space.Masks.Length][];
        Diagonal = new double[space.Masks.Length];
        var sums = new double[team.Size][];
        for (int c = 0; c < space.Irreps.Length; c++)
        {
            int first = space.Starts[c];
            team.For(space.SizeOf(c), (i, worker) =>
                BuildRow(first + i, first, sums[worker] ??= new double[space.Masks.Length])
            );
        }
    }

    /// <summary>For each string, the strings it is coupled to, counted from the start of their class.</summary>
    public int[][] Columns { get; }

    public double[][] Values { get; }

    public double[] Diagonal { get; }

    private void BuildRow(int place, int classStart, double[] sums)
    {
        var touched = new List<int>();
        void Add(ulong source, double value)
        {
            int column = space.PlaceOf(source) - classStart;
            if (sums[column] == 0)
                touched.Add(column);
            sums[column] += value;
        }

        ulong mask = space.Masks[place];
        int n = space.Modes.Length;
        for (int q = 0; q < n; q++)
        {
            ulong single = mask & ~(1UL << q);
            if (single == mask)
                continue;
            for (int s = 0; s < n; s++)
            {
                if (one[q * n + s] != 0 && (single >> s & 1) == 0)
                    Add(single | 1UL << s, StringSpace.Sign(single, q) * StringSpace.Sign(single, s) * one[q * n + s]);
            }

            for (int p = 0; p < q; p++)
            {
                ulong rest = single & ~(1UL << p);
                if (rest == single)
                    continue;
                int sign = StringSpace.Sign(rest, p) * StringSpace.Sign(rest, q);
                foreach ((ulong pair, int r, int s, double value) in pairTerms[q * (q - 1) / 2 + p])
                {
                    if ((rest & pair) == 0)
                        Add(rest | pair, sign * StringSpace.Sign(rest, r) * StringSpace.Sign(rest, s) * value);
                }
            }
        }

        Diagonal[place] = sums[place - classStart];
        int[] columns = [.. touched];
        double[] values = new double[touched.Count];
        for (int k = 0; k < columns.Length; k++)
        {
            values[k] = sums[columns[k]];
            sums[columns[k]] = 0;
        }

        Columns[place] = columns;
        Values[place] = values;
    }
}
