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
        int electrons = rdms.Electrons;
        if (
            total?.Twice < Math.Abs(projection?.Twice ?? 0)
            || (electrons + (total ?? projection)?.Twice) % 2 is 1 or -1
            || (total?.Twice - projection?.Twice) % 2 is 1 or -1
        )
        {
            throw new InputException(
                $"{electrons} electrons cannot have the total {total?.ToString() ?? "any"} with M = {projection?.ToString() ?? "any"}; correct the spin or M."
            );
        }
        GeneratorMoments? moments = rdms.Momentum is null ? null : new(rdms);
        bool coupled = moments is not null && rdms.Kind != OrbitalKind.Unrestricted;
        Traces = new TraceChecks(
            rdms,
            new(electrons, coupled ? total : null, moments is null ? null : projection),
            moments
        ).All();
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
        LowestD = Lowest(rdms, strings, pairs.Select(pair => (~pair.A, ~pair.B)));
        LowestQ = Lowest(rdms, strings, pairs);
        LowestG = Lowest(
            rdms,
            strings,
            Enumerable.Range(0, rdms.Modes * rdms.Modes).Select(at => (at / rdms.Modes, ~(at % rdms.Modes)))
        );
        (Energy, OneBodyEnergy) = hamiltonian is null
            ? (null, null)
            : ((double?)rdms.Energy(hamiltonian), (double?)rdms.OneBodyEnergy(hamiltonian));
        Blocks = coupled ? Shares(rdms, hamiltonian) : [];
        CumulantNorms = [.. Enumerable.Range(1, rdms.HighestOrder).Select(order => rdms.Cumulant(order).Norm())];
        SpinCorrelations = rdms.HasSpin ? Correlations(strings, rdms.Modes / 2) : null;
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

    /// <summary>
    /// The lowest eigenvalue of ⟨O† O′⟩ for products of two ladder operators, block by block where M is conserved.
    /// </summary>
    private static double Lowest(DensityMatrices rdms, StringValues strings, IEnumerable<(int A, int B)> operators)
    {
        int Charge(int ladder) =>
            !rdms.ConservesProjection ? 0
            : ladder < 0 ? -rdms.Momentum!.TwiceProjections[~ladder]
            : rdms.Momentum!.TwiceProjections[ladder];
        return operators
            .GroupBy(o => Charge(o.A) + Charge(o.B), (_, block) => block.ToArray())
            .Select(o =>
                Hermitian.LowestEigenvalue(o.Length, rdms[2].IsComplex, (i, j) =>
                    strings.Of([~o[i].B, ~o[i].A, o[j].A, o[j].B])
                )
            )
            .DefaultIfEmpty()
            .Min();
    }

    private static BlockShare[] Shares(DensityMatrices rdms, Hamiltonian? hamiltonian)
    {
        ReducedDensityMatrix? integrals = hamiltonian is null
            ? null
            : ReducedDensityMatrix.Tabulate(2, rdms.Modes, hamiltonian.Integrals.IsComplex, (a, b) =>
                hamiltonian.Antisymmetrised(a[0], a[1], b[0], b[1])
            );
        double? Energy(TensorComponent left, TensorComponent right)
        {
            AdaptedBlock d = rdms[2].Block(left, right);
            AdaptedBlock? v = integrals?.Block(left, right);
            return v?.Sum((i, j) => (v[i, j] * d[i, j]).Real / 4);
        }

        IReadOnlyList<TensorComponent> components = rdms.Components(2);
        return
        [
            .. from left in components
            from right in components
            where !rdms.ConservesProjection || left.Projection == right.Projection
            select new BlockShare(left, right, Energy(left, right), rdms.Cumulant(2).Block(left, right).Norm()),
        ];
    }

    /// <summary>S_i · S_j = ½ Σ E_i(σ, τ) E_j(τ, σ) − ¼ n_i n_j.</summary>
    private static double[][] Correlations(StringValues strings, int n) =>
        [
            .. Enumerable
                .Range(0, n)
                .Select(i =>
                    Enumerable
                        .Range(0, n)
                        .Select(j =>
                            (
                                from s in Enumerable.Range(0, 2)
                                from t in Enumerable.Range(0, 2)
                                select strings.Of([2 * i + s, ~(2 * i + t), 2 * j + t, ~(2 * j + s)]).Real / 2
                                    - strings.Of([2 * i + s, ~(2 * i + s), 2 * j + t, ~(2 * j + t)]).Real / 4
                            ).Sum()
                        )
                        .ToArray()
                ),
        ];
}
