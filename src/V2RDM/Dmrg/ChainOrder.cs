using V2RDM.Numerics;

namespace V2RDM.Dmrg;

/// <summary>Puts orbitals in a row so that Σ closeness · distance² is small.</summary>
internal static class ChainOrder
{
    /// <summary>The better of Fiedler's order and the given one, each improved by exchanges.</summary>
    public static int[] Of(Matrix closeness)
    {
        int n = closeness.Rows;
        Matrix laplacian = closeness.Copy();
        Vectors.Scale(-1, laplacian.Data, laplacian.Data);
        for (int p = 0; p < n; p++)
            laplacian[p, p] = closeness.Row(p).ToArray().Sum();
        Matrix vectors = Eigensolver.Decompose(laplacian).Vectors;

        int[] given = [.. Enumerable.Range(0, n)];
        int[][] orders = [given, [.. given.OrderBy(p => vectors[1, p])]];
        Array.ForEach(orders, order => Improve(order, closeness));
        return orders.MinBy(order => Enumerable.Range(0, n).Sum(place => CostAt(order, place, closeness)))!;
    }

    private static double CostAt(int[] order, int place, Matrix closeness)
    {
        double cost = 0;
        for (int other = 0; other < order.Length; other++)
            cost += closeness[order[place], order[other]] * (place - other) * (place - other);
        return cost;
    }

    private static void Improve(int[] order, Matrix closeness)
    {
        double Cost(int a, int b) => CostAt(order, a, closeness) + CostAt(order, b, closeness);
        int[][] pairs = Combinations.Tuples(order.Length, 2);
        for (bool improved = true; improved; )
        {
            improved = false;
            foreach ((int a, int b) in pairs.Select(pair => (pair[0], pair[1])))
            {
                double before = Cost(a, b);
                (order[a], order[b]) = (order[b], order[a]);
                if (Cost(a, b) < (1 - 1e-9) * before)
                    improved = true;
                else
                    (order[a], order[b]) = (order[b], order[a]);
            }
        }
    }
}
