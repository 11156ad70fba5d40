using V2RDM.Numerics;
using V2RDM.Sdp;

namespace V2RDM.Tests.Sdp;

/// <summary>Programs that are not from chemistry. The variables of each are those of one packed matrix X.</summary>
internal static class TextbookPrograms
{
    public static (int, int)[] Cycle(int size) => [.. Enumerable.Range(0, size).Select(i => (i, (i + 1) % size))];

    public static (int, int)[] Petersen() =>
        [
            .. Cycle(5),
            .. Enumerable.Range(0, 5).Select(i => (i, 5 + i)),
            .. Enumerable.Range(0, 5).Select(i => (5 + i, 5 + (i + 2) % 5)),
        ];

    /// <summary>Two numbers are joined if they differ by a square, modulo a prime that is 1 modulo 4.</summary>
    public static (int, int)[] Paley(int prime)
    {
        HashSet<int> squares = [.. Enumerable.Range(1, prime - 1).Select(root => root * root % prime)];
        return [.. Pairs(prime).Where(pair => squares.Contains(pair.Item2 - pair.Item1))];
    }

    public static IEnumerable<(int, int)> Pairs(int size) =>
        Enumerable.Range(0, size).SelectMany(j => Enumerable.Range(0, j).Select(i => (i, j)));

    /// <summary>
    /// Minus Lovász's number: the largest sum of the entries of an X of unit trace that is 0 on the edges.
    /// </summary>
    public static SemidefiniteProgram Theta(int size, (int, int)[] edges)
    {
        SparseRowsBuilder equalities = UnitTrace(size);
        foreach ((int i, int j) in edges)
        {
            equalities.Add(Packed.Index(size, i, j), 1);
            equalities.EndRow();
        }

        return OverMatrix(size, (_, _) => -1, equalities, radius: 1);
    }

    /// <summary>Minus the bound of Goemans and Williamson: the largest Σ (1 − X_ij) / 2 with a unit diagonal.</summary>
    public static SemidefiniteProgram MaxCut(int size, (int, int)[] edges)
    {
        var equalities = new SparseRowsBuilder();
        for (int i = 0; i < size; i++)
        {
            equalities.Add(Packed.Index(size, i, i), 1);
            equalities.AddConstant(-1);
            equalities.EndRow();
        }

        double Cost(int i, int j) => edges.Contains((i, j)) || edges.Contains((j, i)) ? 0.25 : 0;
        return OverMatrix(size, Cost, equalities, radius: size) with { Constant = -edges.Length / 2.0 };
    }

    /// <summary>The lowest eigenvalue of a symmetric C: the least tr(C X) at unit trace.</summary>
    public static SemidefiniteProgram LowestEigenvalue(int size, Func<int, int, double> c) =>
        OverMatrix(size, c, UnitTrace(size), radius: 1);

    /// <summary>
    /// The same program with a further block, 1/k − X, under which the optimum is the mean of k eigenvalues.
    /// </summary>
    public static SemidefiniteProgram WithCeiling(SemidefiniteProgram program, int k)
    {
        int size = program.LargestBlock;
        var entries = new SparseRowsBuilder();
        for (int i = 0; i < size; i++)
        {
            for (int j = i; j < size; j++, entries.EndRow())
            {
                entries.Add(Packed.Index(size, i, j), -1);
                entries.AddConstant(i == j ? 1.0 / k : 0);
            }
        }

        Block ceiling = program.Blocks[0] with { Name = "ceiling", Entries = entries.Build(), TraceGroup = 1 };
        return new([ceiling, .. program.Blocks], program.Equalities, program.Radius) { Objective = program.Objective };
    }

    private static SparseRowsBuilder UnitTrace(int size)
    {
        var equalities = new SparseRowsBuilder();
        for (int i = 0; i < size; i++)
            equalities.Add(Packed.Index(size, i, i), 1);
        equalities.AddConstant(-1);
        equalities.EndRow();
        return equalities;
    }

    private static SemidefiniteProgram OverMatrix(
        int size,
        Func<int, int, double> cost,
        SparseRowsBuilder equalities,
        double radius
    )
    {
        var entries = new SparseRowsBuilder();
        var objective = new double[Packed.Length(size)];
        for (int i = 0; i < size; i++)
        {
            for (int j = i; j < size; j++, entries.EndRow())
            {
                entries.Add(Packed.Index(size, i, j), 1);
                objective[Packed.Index(size, i, j)] = Packed.Weight(i, j) * cost(i, j);
            }
        }

        var block = new Block(size, entries.Build(), TraceGroup: 0, [.. Enumerable.Repeat(-1, size)]) { Name = "X" };
        return new([block], new(equalities.Build(), objective.Length), radius) { Objective = objective };
    }
}
