using MathNet.Numerics.LinearAlgebra;

namespace V2RDM.Tests.Correlation;

/// <summary>
/// AC0 from its definition, for a few orbitals that are ordered core, active, virtual. The extended RPA is solved for
/// all pairs of orbitals at once, with Dyall's Hamiltonian and with the true one, and no class is written out.
/// </summary>
internal sealed class SlowAc0
{
    private readonly int n;
    private readonly int[] kinds;
    private readonly Integrals g;
    private readonly Integrals dyall;
    private readonly double[] occupations;
    private readonly double[,,,] d;

    public SlowAc0(Hamiltonian hamiltonian, int core, DensityMatrices rdms)
    {
        n = hamiltonian.Orbitals;
        int active = rdms.Modes / 2;
        kinds =
        [
            .. Enumerable
                .Range(0, n)
                .Select(p =>
                    p < core ? 0
                    : p < core + active ? 1
                    : 2
                ),
        ];
        Matrix<double> density = Matrix<double>.Build.Dense(active, active, RdmTensors.SpinSummedValues(rdms[1]));
        var natural = density.Evd(Symmetricity.Symmetric);
        var toNatural = Matrix.Over(natural.EigenVectors.ToColumnMajorArray(), active, active);
        var rotation = Matrix.Identity(n);
        toNatural.CopyTo(rotation.Slice(core, core, active, active));
        g = hamiltonian.Integrals.Rotate(rotation);
        occupations = [.. kinds.Select((kind, p) => kind == 1 ? natural.EigenValues[p - core].Real : 2.0 - kind)];

        double[] inside = V2RDM.Numerics.Tensor.Transform(RdmTensors.SpinSummedValues(rdms[2]), 4, toNatural);
        d = new double[n, n, n, n];
        foreach ((int p, int q, int r, int s) in Quadruples())
        {
            double product = occupations[p] * occupations[r];
            d[p, q, r, s] = AreActive(p, q, r, s)
                ? inside[(((p - core) * active + q - core) * active + r - core) * active + s - core]
                : (p == q && r == s ? product : 0) - (p == s && q == r ? product / 2 : 0);
        }

        // Each kind of orbital feels the field of the others; the core and the virtual ones also their own.
        Complex OneBody(int p, int q)
        {
            IEnumerable<int> others = Enumerable.Range(0, n).Where(r => kinds[p] != 1 || kinds[r] != 1);
            Complex field = others.Select(r => occupations[r] * (g[p, q, r, r] - g[p, r, r, q] / 2)).Sum();
            return kinds[p] == kinds[q] ? g[p, q] + field : 0;
        }

        dyall = g.Derive(n, OneBody, (p, q, r, s) => AreActive(p, q, r, s) ? g[p, q, r, s] : 0);
    }

    /// <summary>Half the slope of the adiabatic connection's integrand at Dyall's Hamiltonian.</summary>
    public double Energy()
    {
        const double Step = 1e-4;
        return (Integrand(Step) - Integrand(-Step)) / (4 * Step);
    }

    private bool AreActive(params int[] orbitals) => Array.TrueForAll(orbitals, p => kinds[p] == 1);

    private IEnumerable<(int, int, int, int)> Quadruples() =>
        Enumerable.Range(0, n * n * n * n).Select(at => V2RDM.Numerics.Tensor.Indices(at, n));

    /// <summary>½ Σ (pq|rs) γ(pq) γ(rs) over the modes, without the integrals that Dyall's Hamiltonian has.</summary>
    private double Integrand(double coupling)
    {
        Integrals h = g.Derive(
            n,
            (p, q) => dyall[p, q] + coupling * (g[p, q] - dyall[p, q]),
            (p, q, r, s) => dyall[p, q, r, s] + coupling * (g[p, q, r, s] - dyall[p, q, r, s])
        );
        (int P, int Q)[] pairs =
        [
            .. AllPairs([.. Enumerable.Range(0, n)])
                .Where(pair => occupations[pair.Right] - occupations[pair.Left] > 1e-4),
        ];
        double Root(int k) => Math.Sqrt(occupations[pairs[k].Q] - occupations[pairs[k].P]);
        Matrix<double> Tabulate(Func<(int P, int Q), (int P, int Q), double> element) =>
            Matrix<double>.Build.Dense(pairs.Length, pairs.Length, (i, j) =>
                (element(pairs[i], pairs[j]) + element(pairs[j], pairs[i])) / 2 / (Root(i) * Root(j))
            );

        Matrix<double> a = Tabulate((x, y) => Commutator(h, x.Q, x.P, y.P, y.Q));
        Matrix<double> b = Tabulate((x, y) => Commutator(h, x.P, x.Q, y.P, y.Q));
        Matrix<double> root = Power(a + b, 0.5);
        Matrix<double> fluctuations = root * Power(root * (a - b) * root, -0.5) * root;
        double sum = 0;
        foreach ((int i, int j) in AllPairs([.. Enumerable.Range(0, pairs.Length)]))
        {
            (int p, int q, int r, int s) = (pairs[i].P, pairs[i].Q, pairs[j].P, pairs[j].Q);
            sum += (g[p, q, r, s] - dyall[p, q, r, s]).Real * Root(i) * Root(j) * fluctuations[i, j] / 2;
        }

        return sum;
    }

    private static Matrix<double> Power(Matrix<double> matrix, double exponent)
    {
        var parts = ((matrix + matrix.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        double[] values = [.. parts.EigenValues.Select(value => Math.Pow(value.Real, exponent))];
        return parts.EigenVectors * Matrix<double>.Build.DenseOfDiagonalArray(values) * parts.EigenVectors.Transpose();
    }

    /// <summary>⟨[E(t, u), [H, E(v, w)]]⟩.</summary>
    private double Commutator(Integrals h, int t, int u, int v, int w) => Half(h, t, u, v, w) + Half(h, u, t, w, v);

    private double Half(Integrals h, int t, int u, int v, int w)
    {
        double sum = t == w ? occupations[t] * h[u, v].Real : 0;
        if (u == v)
            sum -= (GeneralisedFock(h, t, w) + GeneralisedFock(h, w, t)) / 2;
        foreach ((int x, int y) in AllPairs([.. Enumerable.Range(0, n)]))
            sum += (h[u, v, x, y] * d[t, w, x, y] + h[x, v, u, y] * d[x, w, t, y] - h[x, v, y, t] * d[x, w, y, u]).Real;
        return sum;
    }

    private double GeneralisedFock(Integrals h, int t, int p)
    {
        double sum = occupations[t] * h[p, t].Real;
        for (int at = 0; at < n * n * n; at++)
            sum += d[t, at / (n * n), at / n % n, at % n] * h[p, at / (n * n), at / n % n, at % n].Real;
        return sum;
    }
}
