namespace V2RDM.Hamiltonians;

/// <summary>
/// Finds every labelling of the orbitals that some terms conserve. The labels form an abelian group, in which each
/// orbital starts with a generator of its own. A term that changes the sum of the labels is a relation, and the group is
/// divided by it at once, through the Smith normal form. So the many terms that say nothing new cost one test each.
/// </summary>
internal sealed class ConservedLabels
{
    /// <summary>For the choice of generators, one of infinite order counts as making so many irreps.</summary>
    private const int TypicalRange = 16;

    private readonly List<Generator> generators = [];
    private readonly int orbitals;

    /// <param name="orbitals">Their number.</param>
    /// <param name="modulus">2 to look only for sign flips; 0 for labels of any order.</param>
    public ConservedLabels(int orbitals, int modulus)
    {
        this.orbitals = orbitals;
        for (int p = 0; p < orbitals; p++)
        {
            generators.Add(new(new long[orbitals], modulus));
            generators[p].Labels[p] = 1;
        }
    }

    /// <summary>Gives up the labels that differ from others only by a multiple of a quantity that is fixed anyway.</summary>
    public void SetToZero(int orbital) => Divide(Relation(generator => generator.Labels[orbital]));

    /// <summary>Demands l(p) − l(q) + l(r) − l(s) = 0.</summary>
    public void Conserve(int p, int q, int r = 0, int s = 0)
    {
        foreach (Generator generator in generators)
        {
            if (generator.Change(p, q, r, s) == 0)
                continue;
            Divide(Changes(p, q, r, s));
            return;
        }
    }

    /// <summary>The label of each orbital. A generator that is left out still gives its sign flip, if it has one.</summary>
    /// <param name="mostFlips">The most generators of order two.</param>
    /// <param name="mostOthers">The most irreps that those of other orders may make.</param>
    public Irrep[] ToIrreps(int mostFlips, double mostOthers)
    {
        var irreps = new Irrep[orbitals];
        int flips = 0;
        int others = 0;
        foreach ((long[] labels, long order) in generators)
        {
            long range = order == 0 ? TypicalRange : order;
            bool isWhole =
                order is not (2 or > Residues.LargestModulus) && others < Residues.Capacity && range <= mostOthers;
            if (isWhole)
            {
                int modulus = order == 0 ? Residues.LargestModulus : (int)order;
                for (int p = 0; p < orbitals; p++)
                    irreps[p] = irreps[p] with { Momenta = irreps[p].Momenta.With(labels[p], modulus) };
                mostOthers /= range;
                others++;
            }
            else if (order % 2 == 0 && flips < mostFlips)
            {
                for (int p = 0; p < orbitals; p++)
                    irreps[p] = irreps[p] with { Parity = irreps[p].Parity | (ulong)(labels[p] & 1) << flips };
                flips++;
            }
        }

        return irreps;
    }

    private static long Reduce(long value, long order) =>
        order == 0 || value == 0 ? value : (value % order + order) % order;

    private long[] Changes(int p, int q, int r, int s) => Relation(generator => generator.Change(p, q, r, s));

    private long[] Relation(Converter<Generator, long> entry) => Array.ConvertAll(generators.ToArray(), entry);

    /// <summary>
    /// As a rule a relation expresses one generator by the others, and its order says nothing new about them. This is
    /// the first such generator, or −1.
    /// </summary>
    private int FindRedundant(long[] relation)
    {
        for (int own = 0; own < relation.Length; own++)
        {
            bool isRedundant = Math.Abs(relation[own]) == 1;
            for (int other = 0; other < relation.Length && isRedundant; other++)
                isRedundant = Reduce(generators[own].Order * relation[other], generators[other].Order) == 0;
            if (isRedundant)
                return own;
        }

        return -1;
    }

    private void Divide(long[] relation)
    {
        int dropped = FindRedundant(relation);
        if (dropped < 0)
        {
            Diagonalise(relation);
            return;
        }

        for (int g = 0; g < relation.Length; g++)
        {
            if (g != dropped && relation[g] != 0)
                generators[g].Subtract(relation[g] * relation[dropped], generators[dropped]);
        }

        generators.RemoveAt(dropped);
        generators.ForEach(generator => generator.Normalise());
    }

    /// <summary>Brings the orders and the relation to diagonal form. The labels follow each operation on columns.</summary>
    private void Diagonalise(long[] relation)
    {
        int count = relation.Length;
        List<long[]> rows = [relation];
        for (int g = 0; g < count; g++)
        {
            if (generators[g].Order == 0)
                continue;
            rows.Add(new long[count]);
            rows[^1][g] = generators[g].Order;
        }

        var orders = new long[count];
        while (SmallestEntry(rows) is (long[] pivotRow, int column))
        {
            ReduceBy(rows, pivotRow, column);
            bool isAlone = rows.Count(row => row[column] != 0) == 1 && pivotRow.Count(entry => entry != 0) == 1;
            if (!isAlone)
                continue;
            orders[column] = Math.Abs(pivotRow[column]);
            rows.Remove(pivotRow);
        }

        for (int g = 0; g < count; g++)
            generators[g] = generators[g] with { Order = orders[g] };
        generators.RemoveAll(generator => generator.Order == 1);
        generators.ForEach(generator => generator.Normalise());
    }

    private static (long[] Row, int Column)? SmallestEntry(List<long[]> rows)
    {
        (long[] Row, int Column)? smallest = null;
        long size = long.MaxValue;
        foreach (long[] row in rows)
        {
            for (int column = 0; column < row.Length; column++)
            {
                if (row[column] == 0 || Math.Abs(row[column]) >= size)
                    continue;
                size = Math.Abs(row[column]);
                smallest = (row, column);
            }
        }

        return smallest;
    }

    /// <summary>Leaves only remainders in the row and the column of a pivot.</summary>
    private void ReduceBy(List<long[]> rows, long[] pivotRow, int column)
    {
        foreach (long[] row in rows.Where(row => row != pivotRow))
        {
            long quotient = row[column] / pivotRow[column];
            for (int g = 0; g < row.Length; g++)
                row[g] = checked(row[g] - quotient * pivotRow[g]);
        }

        for (int g = 0; g < pivotRow.Length; g++)
        {
            long quotient = pivotRow[g] / pivotRow[column];
            if (g == column || quotient == 0)
                continue;
            foreach (long[] row in rows)
                row[g] = checked(row[g] - quotient * row[column]);
            generators[g].Subtract(quotient, generators[column]);
        }
    }

    /// <summary>A label for each orbital, modulo an order that is 0 for the integers.</summary>
    private sealed record Generator(long[] Labels, long Order)
    {
        public long Change(int p, int q, int r, int s)
        {
            long change = Labels[p] - Labels[q] + Labels[r] - Labels[s];
            return Math.Abs(change) == Order ? 0 : Reduce(change, Order);
        }

        public void Subtract(long factor, Generator other)
        {
            for (int p = 0; p < Labels.Length; p++)
                Labels[p] = checked(Labels[p] - factor * other.Labels[p]);
        }

        public void Normalise()
        {
            for (int p = 0; p < Labels.Length && Order != 0; p++)
                Labels[p] = Reduce(Labels[p], Order);
        }
    }
}
