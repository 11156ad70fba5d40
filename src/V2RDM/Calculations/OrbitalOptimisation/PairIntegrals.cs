using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Calculations;

/// <summary>
/// The two-electron integrals as orbital optimisation needs them. One pass over them turns the last index to the
/// occupied orbitals, and every Fock matrix and every active integral follows from that far smaller array.
/// </summary>
internal sealed class PairIntegrals
{
    private readonly WorkerTeam team;
    private readonly int n;

    /// <summary>(pq|rs) for p ≥ q and r ≥ s: one array for each pair pq.</summary>
    private readonly double[][] integrals;

    /// <summary>For each pair pq, (pq|jr) with a row for each occupied orbital j.</summary>
    private readonly Matrix[] turned;
    private readonly Matrix[] squares;
    private Matrix occupied;

    /// <param name="source">Real integrals with 8-fold symmetry.</param>
    /// <param name="occupiedCount">The frozen and active orbitals.</param>
    /// <param name="team">The threads.</param>
    public PairIntegrals(Integrals source, int occupiedCount, WorkerTeam team)
    {
        this.team = team;
        n = source.Size;
        int pairs = Packed.Length(n);
        double bytes = Bytes(n, occupiedCount);
        MemoryBudget.Require(bytes, $"Optimising {n} orbitals", $"write the file with fewer empty orbitals");
        integrals = new double[pairs][];
        turned = new Matrix[pairs];
        squares = [.. Enumerable.Range(0, team.Size).Select(_ => new Matrix(n, n))];
        void Fill(int p, int worker)
        {
            for (int q = 0; q <= p; q++)
            {
                integrals[Pair(p, q)] = RowOf(source, p, q);
                turned[Pair(p, q)] = new Matrix(occupiedCount, n);
            }
        }

        team.For(n, Fill);
    }

    public static double Bytes(int orbitals, int occupiedCount)
    {
        double pairs = Packed.Length(orbitals);
        return 8 * pairs * (pairs + (double)occupiedCount * orbitals);
    }

    /// <summary>Takes new occupied orbitals, as rows over the input's.</summary>
    public void Turn(Matrix rows)
    {
        occupied = rows;
        void TurnPair(int pair, int worker)
        {
            Unpack(integrals[pair], squares[worker].Data);
            Product.Assign(rows, squares[worker], turned[pair]);
        }

        team.For(integrals.Length, TurnPair);
    }

    /// <summary>J − K/2 over the input's orbitals.</summary>
    /// <param name="density">Over some of the occupied orbitals.</param>
    /// <param name="first">The first of those.</param>
    public Matrix MeanField(Matrix density, int first)
    {
        int count = density.Rows;
        Matrix weights = Product.Of(density, occupied.Slice(first, 0, count, n));
        var field = new Matrix(n, n);
        void FillRow(int p, int worker)
        {
            for (int q = 0; q < n; q++)
            {
                for (int j = 0; j < count; j++)
                {
                    Span<double> line = turned[Pair(p, q)].Row(first + j);
                    field[p, q] += Vectors.Dot(line, weights.Row(j));
                    Vectors.AddScaled(-weights[j, q] / 2, line, field.Row(p));
                }
            }
        }

        team.For(n, FillRow);
        return field;
    }

    /// <summary>(u v|w p) in column p of row (u·a + v)·a + w, for an input orbital p and a occupied ones.</summary>
    /// <param name="first">The first of those.</param>
    /// <param name="a">Their number.</param>
    public Matrix ThreeOccupied(int first, int a)
    {
        Matrix rows = occupied.Slice(first, 0, a, n);
        var twoOccupied = new Matrix(turned.Length, a * a);
        void TurnThird(int pair, int worker)
        {
            Matrix target = new(twoOccupied.Data, pair * a * a, a, a, a, 1);
            Product.Assign(turned[pair].Slice(first, 0, a, n), rows.Transposed, target);
        }

        var result = new Matrix(n, a * a * a);
        void TurnSecond(int p, int worker)
        {
            var gathered = new Matrix(n, a * a);
            for (int q = 0; q < n; q++)
                twoOccupied.Row(Pair(p, q)).CopyTo(gathered.Row(q));
            Product.Assign(gathered.Transposed, rows.Transposed, new(result.Data, p * a * a * a, a * a, a, a, 1));
        }

        team.For(turned.Length, TurnThird);
        team.For(n, TurnSecond);
        return result.Transposed;
    }

    private static int Pair(int p, int q) => Packed.Length(Math.Max(p, q)) + Math.Min(p, q);

    private double[] RowOf(Integrals source, int p, int q)
    {
        var row = new double[Packed.Length(n)];
        for (int r = 0, at = 0; r < n; r++)
        {
            for (int s = 0; s <= r; s++, at++)
                row[at] = source[p, q, r, s].Real;
        }

        return row;
    }

    private void Unpack(ReadOnlySpan<double> triangle, Span<double> square)
    {
        int side = n;
        for (int r = 0; r < side; r++)
        {
            ReadOnlySpan<double> row = triangle.Slice(Packed.Length(r), r + 1);
            row.CopyTo(square[(r * side)..]);
            for (int s = 0; s < r; s++)
                square[s * side + r] = row[s];
        }
    }
}
