using System.Numerics;
using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Fci;

/// <summary>
/// One worker's part of the product with H, row by row. A row is spread out over all strings of the other spin, so that
/// no determinant has to be looked for: one that is absent has the amplitude zero, and what it receives is dropped.
/// </summary>
/// <param name="rules">The Hamiltonian.</param>
/// <param name="rows">The determinants.</param>
/// <param name="own">The strings of the rows.</param>
/// <param name="other">The strings of the columns.</param>
/// <param name="doubles">The doubles among those.</param>
internal sealed class RowProduct(
    SlaterRules rules,
    DeterminantRows rows,
    StringGraph own,
    StringGraph other,
    DoubleLinks doubles
)
{
    private readonly Slot[] slots = new Slot[other.Strings.Length];
    private readonly double[] field = new double[rules.Orbitals * rules.Orbitals];

    /// <summary>
    /// That of the row which is spread out. A rare string meets only common ones, so most links lie beyond it.
    /// </summary>
    private int lastColumn;

    /// <summary>
    /// Adds the terms that change only the column, and with <paramref name="bothSpins"/> also the rest.
    /// </summary>
    /// <param name="row">The row.</param>
    /// <param name="bothSpins">
    /// Whether to add the diagonal, and the terms that move an electron of each spin, to and from later rows.
    /// </param>
    /// <param name="x">The vector, in the order of the rows.</param>
    /// <param name="y">The sums, likewise.</param>
    public void Add(int row, bool bothSpins, double[] x, double[] y)
    {
        int first = rows.Starts[row];
        int end = rows.Starts[row + 1];
        for (int at = first; at < end; at++)
            slots[rows.Columns[at]] = new Slot { Amplitude = x[at] };
        lastColumn = rows.Columns[end - 1];
        Array.Fill(field, double.NaN);
        AddSingles(row, x, y);
        AddDoubles(first, end, x, y);
        if (bothSpins)
        {
            AddDiagonal(row, x, y);
            for (int parity = 0; parity < rules.Irreps; parity++)
            {
                foreach (StringMove move in own.Singles(row, parity))
                {
                    // Later rows are shorter, so the pair is walked from their side.
                    if (move.Other > row)
                        AddOpposite(move, parity, x, y);
                }
            }
        }

        for (int at = first; at < end; at++)
        {
            y[at] += slots[rows.Columns[at]].Sum;
            slots[rows.Columns[at]] = default;
        }
    }

    private void AddDiagonal(int row, double[] x, double[] y)
    {
        for (int at = rows.Starts[row]; at < rows.Starts[row + 1]; at++)
        {
            double energy = own.Energies[row] + other.Energies[rows.Columns[at]];
            for (ulong rest = other.Strings[rows.Columns[at]]; rest != 0; rest &= rest - 1)
                energy += Field(row, BitOperations.TrailingZeroCount(rest) * (rules.Orbitals + 1));
            y[at] += energy * x[at];
        }
    }

    /// <summary>The repulsion of the row's string on a pair of orbitals, worked out when it is first needed.</summary>
    [MethodImpl(Simd.Inline)]
    private double Field(int row, int pair)
    {
        if (double.IsNaN(field[pair]))
            field[pair] = rules.OtherSingle(own.Strings[row], pair / rules.Orbitals, pair % rules.Orbitals);
        return field[pair];
    }

    [MethodImpl(Simd.Hot)]
    private void AddSingles(int row, double[] x, double[] y)
    {
        for (int at = rows.Starts[row]; at < rows.Starts[row + 1]; at++)
        {
            ReadOnlySpan<StringMove> singles = other.Singles(rows.Columns[at], parity: 0);
            double[] values = other.SingleValues[rows.Columns[at]];
            double sum = 0;
            for (int k = 0; k < singles.Length && singles[k].Other <= lastColumn; k++)
            {
                double amplitude = slots[singles[k].Other].Amplitude;
                if (amplitude != 0)
                    sum += singles[k].Sign * (values[k] + Field(row, singles[k].Pair)) * amplitude;
            }

            y[at] += sum;
        }
    }

    /// <summary>
    /// Each determinant with the earlier ones of its row: by its links, or by trying them all, whichever is fewer.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void AddDoubles(int first, int end, double[] x, double[] y)
    {
        int[] columns = rows.Columns;
        ulong[] strings = other.Strings;
        for (int at = first + 1; at < end; at++)
        {
            int column = columns[at];
            double amplitude = x[at];
            double sum = 0;
            if (column < doubles.Count && doubles[column].Others.Length < 3 * (at - first))
            {
                (int[] others, double[] values) = doubles[column];
                for (int k = 0; k < others.Length; k++)
                {
                    ref Slot slot = ref slots[others[k]];
                    sum += values[k] * slot.Amplitude;
                    slot.Sum += values[k] * amplitude;
                }
            }
            else
            {
                for (int earlier = first; earlier < at; earlier++)
                {
                    if (BitOperations.PopCount(strings[column] ^ strings[columns[earlier]]) != 4)
                        continue;
                    double value = rules.DoubleElement(strings[column], strings[columns[earlier]]);
                    sum += value * x[earlier];
                    y[earlier] += value * amplitude;
                }
            }

            y[at] += sum;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void AddOpposite(StringMove move, int parity, double[] x, double[] y)
    {
        ReadOnlySpan<double> integrals = rules.TwoWith(move.Pair);
        Slot[] spread = slots;
        int last = lastColumn;
        int[] columns = rows.Columns;
        (StringMove[] moves, int[] starts) = other.AllSingles(parity);
        int end = rows.Starts[move.Other + 1];
        for (int at = rows.Starts[move.Other]; at < end; at++)
        {
            double amplitude = move.Sign * x[at];
            double sum = 0;
            foreach (StringMove single in moves.AsSpan(starts[columns[at]]..starts[columns[at] + 1]))
            {
                if (single.Other > last)
                    break;
                double value = single.Sign * integrals[single.Pair];
                ref Slot slot = ref spread[single.Other];
                sum += value * slot.Amplitude;
                slot.Sum += value * amplitude;
            }

            y[at] += move.Sign * sum;
        }
    }

    /// <summary>One determinant of the row that is spread out.</summary>
    private struct Slot
    {
        public double Amplitude;
        public double Sum;
    }
}
