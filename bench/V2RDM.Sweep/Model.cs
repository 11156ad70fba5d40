using V2RDM.Hamiltonians;

namespace V2RDM.Sweep;

/// <summary>
/// Real spin-free integrals as full arrays, in chemists' order, and the seeded models that the sweep makes of them.
/// </summary>
internal sealed class Model(int size)
{
    private readonly double[] one = new double[size * size];
    private readonly double[] two = new double[size * size * size * size];

    public int Size => size;

    /// <summary>Random h, and repulsive (pq|rs) = Σ L(p,q) L(r,s).</summary>
    public static Model Random(int size, Random random)
    {
        var model = new Model(size);
        Symmetric(size, 2, random).CopyTo(model.one, 0);
        int pairs = size * size;
        for (int k = 0; k < 2 * size; k++)
        {
            double[] factor = Symmetric(size, 0.7, random);
            for (int at = 0; at < model.two.Length; at++)
                model.two[at] += factor[at / pairs] * factor[at % pairs];
        }

        return model;
    }

    /// <summary>
    /// A Pariser-Parr-Pople chain with Ohno's repulsion, whose bonds have these lengths in units of the shortest.
    /// </summary>
    public static Model Chain(double[] bonds)
    {
        const double OnSite = 0.41;
        const double BondInBohr = 2.6;
        var model = new Model(bonds.Length + 1);
        for (int p = 0; p < model.Size; p++)
        {
            if (p > 0)
                model.SetOneBody(p, p - 1, -0.09 * Math.Exp(3 * (1 - bonds[p - 1])));
            for (int q = 0; q < model.Size; q++)
            {
                double distance = BondInBohr * bonds[Math.Min(p, q)..Math.Max(p, q)].Sum();
                double repulsion = OnSite / double.Hypot(1, OnSite * distance);
                model.two[model.Place(p, p, q, q)] = repulsion;

                // Each site has a core of one positive charge.
                if (p != q)
                    model.one[p * model.Size + p] -= repulsion;
            }
        }

        return model;
    }

    /// <summary>Two fragments that are joined only by one hopping term, which may be zero.</summary>
    public static Model Fragments(Model left, Model right, double hopping)
    {
        var model = new Model(left.Size + right.Size);
        model.Embed(left, 0);
        model.Embed(right, left.Size);
        model.SetOneBody(0, left.Size, hopping);
        return model;
    }

    /// <summary>Moves the energy of one orbital.</summary>
    public Model Shifted(int orbital, double shift)
    {
        one[orbital * size + orbital] += shift;
        return this;
    }

    /// <summary>The Hamiltonian, with every integral multiplied by a unit.</summary>
    public Hamiltonian With(int electrons, double unit = 1)
    {
        double[] Scaled(double[] integrals) => Array.ConvertAll(integrals, value => unit * value);
        return Hamiltonian.FromRealArrays(Scaled(one), Scaled(two), electrons);
    }

    private static double[] Symmetric(int size, double width, Random random)
    {
        var matrix = new double[size * size];
        for (int p = 0; p < size; p++)
        {
            for (int q = 0; q <= p; q++)
                matrix[p * size + q] = matrix[q * size + p] = width * (random.NextDouble() - 0.5);
        }

        return matrix;
    }

    private int Place(int p, int q, int r, int s) => ((p * size + q) * size + r) * size + s;

    private void SetOneBody(int p, int q, double value)
    {
        one[p * size + q] = value;
        one[q * size + p] = value;
    }

    private void Embed(Model part, int offset)
    {
        int n = part.Size;
        for (int left = 0; left < n * n; left++)
        {
            int p = offset + left / n;
            int q = offset + left % n;
            SetOneBody(p, q, part.one[left]);
            for (int right = 0; right < n * n; right++)
                two[Place(p, q, offset + right / n, offset + right % n)] = part.two[left * n * n + right];
        }
    }
}
