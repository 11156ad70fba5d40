using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Fci;

/// <summary>
/// The part of an operator that acts within one string, as a sparse matrix over the strings of each class.
/// </summary>
internal sealed class SameSpinMatrix
{
    private readonly StringSpace space;

    /// <summary>The one-body coefficients between bits, row-major.</summary>
    private readonly double[] one;

    /// <summary>For each pair of bits, by rank, the pairs that the operator couples it to.</summary>
    private readonly PairTerm[][] pairTerms;

    public SameSpinMatrix(StringSpace space, TwoBodyOperator source, Action poll, WorkerTeam team)
    {
        this.space = space;
        int n = space.Modes.Length;
        one = new double[n * n];
        for (int p = 0; p < n; p++)
        {
            for (int q = 0; q < n; q++)
            {
                if (space.Labels[p] == space.Labels[q])
                    one[p * n + q] = source.One(space.Modes[p], space.Modes[q]);
            }
        }

        int[][] pairs = Combinations.Tuples(space.Electrons >= 2 ? n : 0, 2);
        pairTerms = new PairTerm[pairs.Length][];
        team.For(pairs.Length, (a, _) => pairTerms[a] = TermsOf(pairs[a][0], pairs[a][1], pairs, source));

        int strings = space.Masks.Length;
        Columns = new int[strings][];
        Values = new double[strings][];
        Diagonal = new double[strings];
        var sums = new double[team.Size][];
        for (int c = 0; c < space.Irreps.Length; c++)
        {
            int first = space.Starts[c];
            void Build(int row, int worker)
            {
                poll();
                BuildRow(first + row, first, sums[worker] ??= new double[strings]);
            }

            team.For(space.SizeOf(c), Build);
        }
    }

    /// <summary>For each string, the strings it is coupled to, counted from the start of their class.</summary>
    public int[][] Columns { get; }

    public double[][] Values { get; }

    public double[] Diagonal { get; }

    /// <summary>Sums one string's couplings in <paramref name="sums"/>, which is all zero before and after.</summary>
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
            ulong lessOne = mask & ~(1UL << q);
            if (lessOne == mask)
                continue;
            for (int s = 0; s < n; s++)
            {
                if (one[q * n + s] == 0 || (lessOne >> s & 1) != 0)
                    continue;
                Add(lessOne | 1UL << s, StringSpace.Sign(lessOne, q, s) * one[q * n + s]);
            }

            for (int p = 0; p < q; p++)
            {
                ulong lessTwo = lessOne & ~(1UL << p);
                if (lessTwo == lessOne)
                    continue;
                int sign = StringSpace.Sign(lessTwo, p, q);
                foreach ((ulong pair, int r, int s, double value) in pairTerms[q * (q - 1) / 2 + p])
                {
                    if ((lessTwo & pair) == 0)
                        Add(lessTwo | pair, sign * StringSpace.Sign(lessTwo, r, s) * value);
                }
            }
        }

        Diagonal[place] = sums[place - classStart];
        int[] columns = [.. touched];
        var values = new double[columns.Length];
        for (int k = 0; k < columns.Length; k++)
        {
            values[k] = sums[columns[k]];
            sums[columns[k]] = 0;
        }

        Columns[place] = columns;
        Values[place] = values;
    }

    private PairTerm[] TermsOf(int p, int q, int[][] pairs, TwoBodyOperator source)
    {
        int[] modes = space.Modes;
        Irrep[] labels = space.Labels;
        var terms = new List<PairTerm>();
        foreach (int[] pair in pairs)
        {
            int r = pair[0];
            int s = pair[1];
            if (labels[p] + labels[q] != labels[r] + labels[s])
                continue;
            double value = source.Two(modes[p], modes[q], modes[r], modes[s]);
            if (value != 0)
                terms.Add(new(1UL << r | 1UL << s, r, s, value));
        }

        return [.. terms];
    }

    private readonly record struct PairTerm(ulong Mask, int First, int Second, double Value);
}
