using V2RDM.Numerics;

namespace V2RDM.Rdms;

/// <summary>The elements of the spin-summed RDMs that have at most two sites i and j. Only real parts are held.</summary>
/// <param name="Density">⟨i† j⟩.</param>
/// <param name="Direct">⟨i† j† j i⟩, where each electron keeps its site.</param>
/// <param name="Exchange">The same where the two change places.</param>
internal sealed record SiteCorrelations(Matrix Density, Matrix Direct, Matrix Exchange)
{
    public static SiteCorrelations Of(DensityMatrices rdms)
    {
        if (rdms.InWaves is { } waves)
            return waves.Correlations();
        int n = rdms.Modes / 2;
        var correlations = new SiteCorrelations(new(n, n), new(n, n), new(n, n));
        for (int p = 0; p < 2 * n; p++)
        {
            for (int q = 0; q < 2 * n; q++)
            {
                (int i, int j) = (p / 2, q / 2);
                if (p % 2 == q % 2)
                    correlations.Density[i, j] += rdms[1][p, q].Real;
                correlations.Direct[i, j] += rdms[2][[p, q], [p, q]].Real;
                correlations.Exchange[i, j] += rdms[2][[p, q], [2 * j + p % 2, 2 * i + q % 2]].Real;
            }
        }

        return correlations;
    }

    /// <summary>With other orbitals, one a row, for the sites. The RDMs must be real.</summary>
    public static SiteCorrelations In(Matrix orbitals, DensityMatrices rdms, WorkerTeam team)
    {
        int n = orbitals.Rows;
        Matrix density = RdmTensors.SpinSummedDensity(rdms);
        double[] rotated = Tensor.Transform(RdmTensors.SpinSummedValues(rdms[2]), 4, orbitals, team);
        Matrix pairs = Matrix.Over(rotated, n * n, n * n);
        var correlations = new SiteCorrelations(Product.Congruence(orbitals, density), new(n, n), new(n, n));
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                correlations.Direct[i, j] = pairs[i * n + i, j * n + j];
                correlations.Exchange[i, j] = pairs[i * n + j, j * n + i];
            }
        }

        return correlations;
    }

    /// <summary>⟨S_i · S_j⟩.</summary>
    public double Spins(int i, int j) => (i == j ? 0.75 * Density[i, i] : 0) - Exchange[i, j] / 2 - Direct[i, j] / 4;

    /// <summary>⟨n_i n_j⟩ − ⟨n_i⟩⟨n_j⟩.</summary>
    public double Charges(int i, int j) => (i == j ? Density[i, i] : 0) + Direct[i, j] - Density[i, i] * Density[j, j];
}
