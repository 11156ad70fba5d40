using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Rdms;

/// <summary>
/// The RDMs of a lattice in its Bloch waves, where only elements that conserve the momentum are held: n³ of the 2-RDM.
/// They are real. Those over the sites are formed when they are asked for.
/// </summary>
internal sealed class WaveRdms
{
    private readonly BlochWaves waves;
    private readonly int n;

    /// <param name="waves">The orbitals.</param>
    /// <param name="values">As <see cref="Values"/> has them.</param>
    public WaveRdms(BlochWaves waves, double[][] values)
    {
        this.waves = waves;
        n = waves.Count;
        Values = values;
    }

    /// <summary>
    /// Takes an element, with the orbitals of its creators and of its annihilators as numbers in base n.
    /// </summary>
    private delegate void ElementVisitor(int creators, int annihilators, double value);

    /// <summary>
    /// For each order from 1: for no, one and more β particles, which come last; for each irrep, in order of first
    /// appearance; the square matrix ⟨p† r† … s q⟩ between its tuples of orbitals, in ascending order.
    /// </summary>
    public double[][] Values { get; }

    /// <param name="waves">The orbitals.</param>
    /// <param name="highestOrder">That of the RDMs.</param>
    /// <param name="element">Gives an element, from the modes of its creators and of its annihilators.</param>
    public static WaveRdms Tabulate(BlochWaves waves, int highestOrder, Func<int[], int[], double> element)
    {
        var values = new double[highestOrder][];
        for (int order = 1; order <= highestOrder; order++)
        {
            int[][] classes = Classes(waves, order);
            double length = (order + 1) * classes.Sum(tuples => Math.Pow(tuples.Length, 2));
            MemoryBudget.RequireArray(length, sizeof(double), $"The {order}-RDM of this lattice", $"use a lower order");
            values[order - 1] = new double[(int)length];
            int at = 0;
            for (int betas = 0; betas <= order; betas++)
            {
                foreach (int[] tuples in classes)
                {
                    int[][] modes = Array.ConvertAll(tuples, tuple => Modes(tuple, waves.Count, order, betas));
                    foreach ((int[] left, int[] right) in modes.SelectMany(_ => modes, (left, right) => (left, right)))
                        values[order - 1][at++] = element(left, right);
                }
            }
        }

        return new(waves, values);
    }

    /// <summary>What <see cref="OverSites"/> takes beside its result: two complex tensors.</summary>
    public static double ScratchBytes(int sites, int order) => 4 * sizeof(double) * Math.Pow(sites, 2 * order);

    /// <summary>An RDM over the sites.</summary>
    /// <exception cref="InputException">It does not fit in memory.</exception>
    public ReducedDensityMatrix OverSites(int order)
    {
        double length = Math.Pow(n, 2 * order);
        FormattableString remedy =
            $"its energy, its momentum distribution and its structure factors need no such array";
        MemoryBudget.RequireArray(length, 56, $"The {order}-RDM of {n} sites", remedy);
        var matrix = new ReducedDensityMatrix(order, 2 * n, complex: false);
        int side = (int)Math.Pow(n, order);
        for (int betas = 0; betas <= order; betas++)
        {
            Garbage.KeepDown(ScratchBytes(n, order));
            var tensor = new double[(int)length];
            Visit(order, betas, (creators, annihilators, value) => tensor[creators * side + annihilators] = value);
            double[] overSites = ToSites(tensor, order);

            (int Code, int Rank, int Sign)[] tuples = [.. DistinctTuples(matrix, betas)];
            foreach ((int code, int rank, int sign) in tuples)
            {
                foreach ((int otherCode, int otherRank, int otherSign) in tuples)
                    matrix[rank, otherRank] = sign * otherSign * overSites[code * side + otherCode];
            }
        }

        Garbage.KeepDown(ScratchBytes(n, order));
        return matrix;
    }

    /// <summary>
    /// Each site's part of the 2-RDM is contracted with its waves, and then with those of every other.
    /// </summary>
    public SiteCorrelations Correlations()
    {
        Complex[][] values =
        [
            .. Enumerable.Range(0, n).Select(site => Enumerable.Range(0, n).Select(p => waves[p, site]).ToArray()),
        ];
        var density = new Complex[n * n];
        for (int betas = 0; betas <= 1; betas++)
            Visit(1, betas, (p, q, value) => density[p * n + q] += value);

        var correlations = new SiteCorrelations(new(n, n), new(n, n), new(n, n));
        foreach ((int i, Complex[] own) in values.Index())
        {
            var direct = new Complex[n * n];
            var exchange = new Complex[n * n];
            for (int betas = 0; betas <= 2; betas++)
            {
                // The block of one β also stands for that with the spins the other way round.
                double copies = betas == 1 ? 2 : 1;
                void Add(int creators, int annihilators, double value)
                {
                    (int p, int r) = Math.DivRem(creators, n);
                    (int q, int s) = Math.DivRem(annihilators, n);
                    Complex created = copies * value * own[p];
                    direct[r * n + s] += created * Complex.Conjugate(own[q]);
                    exchange[r * n + q] += created * Complex.Conjugate(own[s]);
                }

                Visit(2, betas, Add);
            }

            for (int j = 0; j < n; j++)
            {
                correlations.Density[i, j] = Between(density, own, values[j]);
                correlations.Direct[i, j] = Between(direct, values[j], values[j]);
                correlations.Exchange[i, j] = Between(exchange, values[j], values[j]);
            }
        }

        return correlations;
    }

    /// <summary>The tuples of orbitals, as numbers in base n, by their irrep.</summary>
    private static int[][] Classes(BlochWaves waves, int order)
    {
        Irrep[] sums = [default];
        for (int particle = 0; particle < order; particle++)
            sums = [.. sums.SelectMany(_ => waves.Labels, (sum, label) => sum + label)];
        return Irrep.Classes(sums);
    }

    private static int[] Modes(int tuple, int n, int order, int betas)
    {
        var modes = new int[order];
        for (int slot = order - 1; slot >= 0; slot--, tuple /= n)
            modes[slot] = 2 * (tuple % n) + (slot >= order - betas ? 1 : 0);
        return modes;
    }

    /// <summary>The real part of Σ left(p) matrix(p, q) right(q)*.</summary>
    private static double Between(Complex[] matrix, Complex[] left, Complex[] right)
    {
        Complex sum = 0;
        for (int p = 0; p < left.Length; p++)
        {
            for (int q = 0; q < right.Length; q++)
                sum += left[p] * matrix[p * right.Length + q] * Complex.Conjugate(right[q]);
        }

        return sum.Real;
    }

    /// <summary>One tuple of sites for each row of a matrix that has so many β particles.</summary>
    private IEnumerable<(int Code, int Rank, int Sign)> DistinctTuples(ReducedDensityMatrix matrix, int betas)
    {
        HashSet<int> seen = [];
        for (int code = 0; code < Math.Pow(n, matrix.Order); code++)
        {
            int sign = matrix.Locate(Modes(code, n, matrix.Order, betas), out int rank);
            if (sign != 0 && seen.Add(rank))
                yield return (code, rank, sign);
        }
    }

    private void Visit(int order, int betas, ElementVisitor visit)
    {
        double[] values = Values[order - 1];
        int at = betas * (values.Length / (order + 1));
        foreach (int[] tuples in Classes(waves, order))
        {
            foreach (int creators in tuples)
            {
                foreach (int annihilators in tuples)
                    visit(creators, annihilators, values[at++]);
            }
        }
    }

    /// <summary>Each product turns the first index to the sites, and moves it to the end. The result is real.</summary>
    private double[] ToSites(double[] tensor, int order)
    {
        var cosines = new Matrix(n, n);
        var sines = new Matrix(n, n);
        for (int at = 0; at < n * n; at++)
            (cosines.Data[at], sines.Data[at]) = (waves[at / n, at % n].Real, waves[at / n, at % n].Imaginary);

        (double[] real, double[] imaginary) = (tensor, new double[tensor.Length]);
        (double[] nextReal, double[] nextImaginary) = (new double[tensor.Length], new double[tensor.Length]);
        int rest = tensor.Length / n;
        for (int index = 0; index < 2 * order; index++)
        {
            int sign = index < order ? 1 : -1;
            Matrix x = Matrix.Over(real, n, rest).Transposed;
            Matrix y = Matrix.Over(imaginary, n, rest).Transposed;
            Product.Assign(x, cosines, Matrix.Over(nextReal, rest, n));
            Product.Add(y, sines, Matrix.Over(nextReal, rest, n), -sign);
            Product.Assign(y, cosines, Matrix.Over(nextImaginary, rest, n));
            Product.Add(x, sines, Matrix.Over(nextImaginary, rest, n), sign);
            (real, imaginary, nextReal, nextImaginary) = (nextReal, nextImaginary, real, imaginary);
        }

        return real;
    }
}
