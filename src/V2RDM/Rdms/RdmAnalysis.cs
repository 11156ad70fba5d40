using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Rdms;

/// <summary>One spin or J block of the 2-RDM.</summary>
/// <param name="Left">(λ, μ).</param>
/// <param name="Right">(λ′, μ′).</param>
/// <param name="Energy">Its share of the two-electron energy in hartree, if the Hamiltonian is known.</param>
/// <param name="CumulantNorm">The Frobenius norm of that block of the cumulant.</param>
public sealed record BlockShare(TensorComponent Left, TensorComponent Right, double? Energy, double CumulantNorm);

/// <summary>
/// What the RDMs of a state say about it, and how well they meet the conditions that those of a true state do.
/// </summary>
public sealed class RdmAnalysis
{
    /// <summary>
    /// Analyses RDMs that claim the given quantum numbers: those of J for an atomic shell, and of S otherwise.
    /// </summary>
    /// <param name="rdms">The RDMs.</param>
    /// <param name="total">S or J; null if none is claimed.</param>
    /// <param name="projection">M; null if none is claimed.</param>
    /// <param name="hamiltonian">Their Hamiltonian, for the shares of the energy.</param>
    /// <exception cref="InputException">
    /// The quantum numbers are impossible, or the Hamiltonian has other orbitals.
    /// </exception>
    public RdmAnalysis(
        DensityMatrices rdms,
        HalfInteger? total,
        HalfInteger? projection,
        Hamiltonian? hamiltonian = null
    )
    {
        ArgumentNullException.ThrowIfNull(rdms);
        CheckClaim(rdms.Electrons, total, projection);
        GeneratorMoments? moments = rdms.Momentum is null ? null : new(rdms);
        bool coupled = moments is not null && rdms.Kind != OrbitalKind.Unrestricted;
        var sector = new Sector(rdms.Electrons, coupled ? total : null, moments is null ? null : projection);
        Traces = new TraceChecks(rdms, sector, moments).All();
        Projection = moments?.Projection;
        ProjectionVariance = moments?.ProjectionVariance;
        if (coupled)
        {
            Square = moments!.Casimir;
            SquareVariance = moments.CasimirVariance;
            SquareVarianceIsEstimate = rdms.HighestOrder < 4;
        }

        var strings = new StringValues(rdms);
        (int A, int B)[] pairs = Array.ConvertAll(Combinations.Tuples(rdms.Modes, 2), pair => (pair[0], pair[1]));
        IEnumerable<int> modes = Enumerable.Range(0, rdms.Modes);
        LowestD = Lowest(rdms, strings, pairs.Select(pair => (~pair.A, ~pair.B)));
        LowestQ = Lowest(rdms, strings, pairs);
        LowestG = Lowest(rdms, strings, modes.SelectMany(p => modes.Select(q => (p, ~q))));
        if (hamiltonian is not null)
        {
            Energy = rdms.Energy(hamiltonian);
            OneBodyEnergy = rdms.OneBodyEnergy(hamiltonian);
        }

        Blocks = coupled ? Shares(rdms, hamiltonian) : [];
        CumulantNorms = [.. Enumerable.Range(1, rdms.HighestOrder).Select(order => rdms.Cumulant(order).Norm())];
        SpinCorrelations = rdms.HasSpin ? Correlations(strings, rdms.Modes / 2) : null;
        OrbitalEntropies = rdms.HasSpin ? rdms.OrbitalEntropies() : null;
    }

    /// <summary>Every trace condition that the claimed quantum numbers imply, by order.</summary>
    public IReadOnlyList<TraceCheck> Traces { get; }

    /// <summary>⟨S_z⟩ or ⟨J_z⟩; null for spinors without J.</summary>
    public double? Projection { get; }

    /// <summary>Its variance, from the 2-RDM. It is zero exactly if M is sharp.</summary>
    public double? ProjectionVariance { get; }

    /// <summary>⟨S²⟩ or ⟨J²⟩, where defined.</summary>
    public double? Square { get; }

    /// <summary>Its variance, from the 4-RDM. It is zero exactly if S or J is sharp.</summary>
    public double? SquareVariance { get; }

    /// <summary>
    /// Whether that 4-RDM was reconstructed, with the unknown cumulants set to zero. Such a variance can be negative.
    /// </summary>
    public bool SquareVarianceIsEstimate { get; }

    /// <summary>
    /// The lowest eigenvalue of D over ascending pairs of spin orbitals; not negative for a true state.
    /// </summary>
    public double LowestD { get; }

    /// <summary>The same for Q.</summary>
    public double LowestQ { get; }

    /// <summary>The same for G, over all pairs.</summary>
    public double LowestG { get; }

    /// <summary>The total energy in hartree, if the Hamiltonian is known.</summary>
    public double? Energy { get; }

    /// <summary>Its one-electron part.</summary>
    public double? OneBodyEnergy { get; }

    /// <summary>The blocks of the 2-RDM that can be non-zero; none where S and J are undefined.</summary>
    public IReadOnlyList<BlockShare> Blocks { get; }

    /// <summary>The Frobenius norm of the cumulant of each order from 1, over all index tuples.</summary>
    public IReadOnlyList<double> CumulantNorms { get; }

    /// <summary>
    /// ⟨S_i · S_j⟩ between orbitals, by rows; null where α and β do not share them. All of them add up to ⟨S²⟩.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double>>? SpinCorrelations { get; }

    /// <summary>See <see cref="DensityMatrices.OrbitalEntropies"/>; null where α and β do not share orbitals.</summary>
    public IReadOnlyList<double>? OrbitalEntropies { get; }

    /// <summary>
    /// The lowest eigenvalue of ⟨O† O′⟩ for products of two ladder operators, block by block where M is conserved.
    /// </summary>
    private static double Lowest(DensityMatrices rdms, StringValues strings, IEnumerable<(int A, int B)> operators)
    {
        int Charge(int ladder)
        {
            if (!rdms.ConservesProjection)
                return 0;
            int[] projections = rdms.Momentum!.TwiceProjections;
            return ladder < 0 ? -projections[~ladder] : projections[ladder];
        }

        double LowestOf((int A, int B)[] block)
        {
            Complex Element(int i, int j) => strings.Of([~block[i].B, ~block[i].A, block[j].A, block[j].B]);
            return Hermitian.LowestEigenvalue(block.Length, rdms[2].IsComplex, Element);
        }

        var blocks = operators.GroupBy(pair => Charge(pair.A) + Charge(pair.B));
        return blocks.Select(block => LowestOf([.. block])).DefaultIfEmpty().Min();
    }

    private static List<BlockShare> Shares(DensityMatrices rdms, Hamiltonian? hamiltonian)
    {
        ReducedDensityMatrix? integrals = null;
        if (hamiltonian is not null)
        {
            Complex Integral(int[] a, int[] b) => hamiltonian.Antisymmetrised(a[0], a[1], b[0], b[1]);
            integrals = ReducedDensityMatrix.Tabulate(2, rdms.Modes, hamiltonian.Integrals.IsComplex, Integral);
        }

        var shares = new List<BlockShare>();
        IReadOnlyList<TensorComponent> components = rdms.Components(2);
        foreach (TensorComponent left in components)
        {
            foreach (TensorComponent right in components)
            {
                if (rdms.ConservesProjection && left.Projection != right.Projection)
                    continue;
                AdaptedBlock density = rdms[2].Block(left, right);
                AdaptedBlock? repulsion = integrals?.Block(left, right);
                double? energy = repulsion?.Sum((i, j) => (repulsion[i, j] * density[i, j]).Real / 4);
                shares.Add(new(left, right, energy, rdms.Cumulant(2).Block(left, right).Norm()));
            }
        }

        return shares;
    }

    /// <summary>S_i · S_j = ½ Σ E_i(σ, τ) E_j(τ, σ) − ¼ n_i n_j.</summary>
    private static double[][] Correlations(StringValues strings, int n)
    {
        double Correlation(int i, int j)
        {
            double sum = 0;
            for (int s = 0; s < 2; s++)
            {
                for (int t = 0; t < 2; t++)
                {
                    double exchange = strings.Of([2 * i + s, ~(2 * i + t), 2 * j + t, ~(2 * j + s)]).Real;
                    double densities = strings.Of([2 * i + s, ~(2 * i + s), 2 * j + t, ~(2 * j + t)]).Real;
                    sum += exchange / 2 - densities / 4;
                }
            }

            return sum;
        }

        IEnumerable<int> orbitals = Enumerable.Range(0, n);
        return [.. orbitals.Select(i => orbitals.Select(j => Correlation(i, j)).ToArray())];
    }

    private static void CheckClaim(int electrons, HalfInteger? total, HalfInteger? projection)
    {
        bool WrongParity(HalfInteger? value) => value is { } known && (electrons + known.Twice) % 2 != 0;
        bool tooLow = total?.Twice < Math.Abs(projection?.Twice ?? 0);
        if (!tooLow && !WrongParity(total) && !WrongParity(projection))
            return;
        string claimed = $"the total {total?.ToString() ?? "any"} with M = {projection?.ToString() ?? "any"}";
        throw new InputException($"{electrons} electrons cannot have {claimed}; correct the spin or M.");
    }
}
