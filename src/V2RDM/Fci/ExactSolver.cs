using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Fci;

/// <summary>The lowest state found.</summary>
/// <param name="Status">Converged only if every irrep was searched to the end.</param>
/// <param name="Energy">Constant included.</param>
/// <param name="Casimir">⟨S²⟩ or ⟨J²⟩, where defined.</param>
/// <param name="Space">Its determinants.</param>
/// <param name="Vector">Its real parts, followed by any imaginary ones.</param>
internal sealed record ExactState(
    Status Status,
    double Energy,
    double? Casimir,
    DeterminantSpace Space,
    double[] Vector
);

/// <summary>
/// Full configuration interaction: the lowest state of a sector, searched in every irrep. Where the total spin is
/// conserved the search is at M = S with a penalty on higher spins; where it is not, H is projected onto it.
/// </summary>
internal sealed class ExactSolver
{
    private const int MostOrbitals = 64;
    private const int MostFlips = 6;

    /// <summary>
    /// Residual norms: at which a state has converged, and at which one that lies well above the best is given up.
    /// </summary>
    private const double Accuracy = 3e-7;
    private const double Screening = 2e-4;

    private readonly Hamiltonian hamiltonian;
    private readonly Sector sector;
    private readonly Irrep[] labels;
    private readonly ulong? parity;
    private readonly bool twoStrings;
    private readonly bool complex;
    private readonly bool projected;
    private readonly int capacity;
    private readonly double scale;

    /// <param name="hamiltonian">The Hamiltonian.</param>
    /// <param name="sector">The quantum numbers.</param>
    /// <param name="useSymmetry">Whether to block by the symmetry of the integrals.</param>
    /// <param name="irrep">One irrep, in the labels of the input, to which the search is confined.</param>
    public ExactSolver(Hamiltonian hamiltonian, Sector sector, bool useSymmetry, int? irrep)
    {
        this.hamiltonian = hamiltonian;
        this.sector = sector;
        complex = hamiltonian.Integrals.IsComplex;
        projected = sector.Total is not null && hamiltonian.Kind == OrbitalKind.SpinOrbitals;
        twoStrings = hamiltonian.Kind != OrbitalKind.Spinors && Symmetry.ConservesProjection(hamiltonian);
        bool restricted = hamiltonian.Kind == OrbitalKind.Restricted;
        Hop[]? keep = !restricted && sector.Total is not null ? hamiltonian.Momentum!.Raising : null;
        Irrep[] found = Symmetry.Find(hamiltonian, useSymmetry && irrep is null ? MostFlips : 0, 1e-7, keep).Labels;
        if (irrep is { } wanted)
        {
            (found, parity) = hamiltonian.Irreps?.Select(wanted, found)
                ?? throw new InputException(
                    $"This input has no valid ORBSYM labels to name an irrep by; leave out --irrep."
                );
        }
        labels = [.. Enumerable.Range(0, hamiltonian.Modes).Select(mode => found[restricted ? mode / 2 : mode])];
        scale = EnergyScale(hamiltonian);

        int bits = twoStrings ? hamiltonian.Modes / 2 : hamiltonian.Modes;
        double irreps = labels.Select(label => label.Parity).Distinct().Count();
        double electrons = Splits().Max(split => Math.Max(split.Alphas, split.Betas));
        Determinants = Splits()
            .Max(split => Combinations.Count(bits, split.Alphas) * Combinations.Count(bits, split.Betas));
        double strings = Splits()
            .Max(split => Combinations.Count(bits, split.Alphas) + Combinations.Count(bits, split.Betas));
        double singles = electrons * (bits - electrons + 1);
        double vector = Determinants / irreps * (complex ? 16 : 8);
        double tables = strings * (100 + 24 * singles + (complex ? 6 : 3) * singles * singles / irreps);
        capacity = (int)Math.Clamp((MemoryBudget.Available / 3 - tables) / vector / 2, 4, vector < 1e6 ? 32 : 12);
        Bytes = tables + vector * (2 * capacity + 5 + irreps);
        string remedy = "use fewer orbitals (--frozen, --active), or `v2rdm solve` for a lower bound";
        MemoryBudget.Require(Bytes, $"FCI over {Determinants:G4} determinants", remedy);
        if (Determinants > int.MaxValue / 2 || bits > MostOrbitals)
        {
            throw new InputException(
                $"FCI over {Determinants:G4} determinants in {bits} orbitals is past the limits of 1e9 and {MostOrbitals}; {remedy}."
            );
        }
    }

    /// <summary>The determinants of all irreps together.</summary>
    public double Determinants { get; }

    /// <summary>The estimated memory.</summary>
    public double Bytes { get; }

    public ExactState Solve(RunLimits limits, WorkerTeam team)
    {
        // If the lowest state under the penalty has the wanted spin, it is the lowest of that spin.
        for (double penalty = sector.Total is null || projected ? 0 : 0.1 * scale; ; penalty *= 10)
        {
            ExactState best = Search(penalty, limits, team)
                ?? throw new InputException(
                    $"No state of this spin has the chosen irrep; choose another --irrep or --spin."
                );
            double excess = penalty == 0 ? 0 : best.Casimir!.Value - sector.Total!.Value.Casimir;
            if (excess < 1e-7 || best.Status != Status.Converged)
                return best with { Energy = best.Energy - penalty * excess };
            if (penalty > 1e5 * scale)
            {
                throw new InputException(
                    $"No state of this spin has the chosen irrep; choose another --irrep or --spin."
                );
            }
        }
    }

    /// <summary>The state as a wavefunction at the sector's own M.</summary>
    public Wavefunction ToWavefunction(ExactState state)
    {
        var wavefunction = Wavefunction.From(state.Space, state.Vector);
        for (int m = SearchedProjection ?? 0; m > (sector.Projection?.Twice ?? 0); m -= 2)
            wavefunction = wavefunction.Lowered(hamiltonian.Momentum!);
        return wavefunction;
    }

    private int? SearchedProjection =>
        projected ? sector.Projection?.Twice : (sector.Total ?? sector.Projection)?.Twice;

    /// <summary>A typical excitation energy, so that nothing here depends on the units of the integrals.</summary>
    private static double EnergyScale(Hamiltonian hamiltonian)
    {
        Integrals integrals = hamiltonian.Integrals;
        double repulsion = 0;
        double hopping = 0;
        double n = integrals.Size;
        for (int p = 0; p < n; p++)
        {
            repulsion += Enumerable.Range(0, integrals.Size).Max(q => integrals[p, p, q, q].Magnitude) / n;
            for (int q = 0; q < n; q++)
                hopping = Math.Max(hopping, integrals[p, q].Magnitude);
        }

        return Math.Max(repulsion, 0.02 * hopping) is > 0 and var size ? size : 1;
    }

    private IEnumerable<(int Alphas, int Betas)> Splits()
    {
        int n = sector.Electrons;
        int reach = Math.Min(Math.Min(n, hamiltonian.Modes - n), sector.Total?.Twice ?? n);
        if (!twoStrings)
            return [(n, 0)];
        return Enumerable
            .Range(0, n + 1)
            .Where(a => SearchedProjection is { } m ? 2 * a - n == m : Math.Abs(2 * a - n) <= reach)
            .Select(a => (a, n - a));
    }

    private ExactState? Search(double penalty, RunLimits limits, WorkerTeam team)
    {
        TwoBodyOperator? casimir =
            hamiltonian.Kind != OrbitalKind.Unrestricted && hamiltonian.Momentum is { } momentum
                ? TwoBodyOperator.Casimir(momentum)
                : null;
        TwoBodyOperator real = TwoBodyOperator.Of(hamiltonian, imaginary: false);
        double offset = hamiltonian.Constant - penalty * (sector.Total?.Casimir ?? 0);
        ExactState? best = null;
        Status overall = Status.Converged;
        foreach ((int alphas, int betas) in Splits())
        {
            StringSpace alpha = Strings(0, alphas);
            StringSpace beta = Strings(1, betas);
            var sigma = new Sigma(alpha, beta, penalty == 0 ? real : real.Plus(penalty, casimir!), team);
            Sigma? imaginary = complex
                ? new(alpha, beta, TwoBodyOperator.Of(hamiltonian, imaginary: true), team)
                : null;
            Sigma? spin = casimir is null ? null : new(alpha, beta, casimir, team);
            foreach (DeterminantSpace space in Spaces(alpha, beta).OrderBy(space => sigma.Diagonal(space).Min()))
            {
                if (
                    best is not null
                    && (overall = overall == Status.Converged ? limits.Exhausted() ?? overall : overall)
                        is not (Status.Converged or Status.Stalled)
                )
                {
                    break;
                }
                double[] diagonal = sigma.Diagonal(space);
                var davidson = new Davidson(
                    (x, y) => Apply(space, sigma, imaginary, x, y),
                    complex ? [.. diagonal, .. diagonal] : diagonal,
                    projected ? x => Project(space, spin!, x) : null,
                    capacity,
                    team
                );
                double rounding = 1e-13 * Vectors.MaxAbs(diagonal);
                Status status = davidson.Run(scale, (value, residual) =>
                {
                    limits.Report(value + offset, value + offset, residual);
                    bool beaten =
                        residual < Screening * scale && value + offset > best?.Energy + 100 * Screening * scale;
                    return residual < Accuracy * Math.Min(scale, 1) + rounding || beaten
                        ? Status.Converged
                        : limits.Exhausted();
                });
                overall = status == Status.Converged ? overall : status;
                if (!(davidson.Value + offset < (best?.Energy ?? double.PositiveInfinity) - 1e-11 * scale))
                    continue;
                var image = new double[davidson.Vector.Length];
                if (spin is not null)
                    Apply(space, spin, null, davidson.Vector, image);
                best = new(
                    status,
                    davidson.Value + offset,
                    spin is null ? null : Vectors.Dot(davidson.Vector, image),
                    space,
                    davidson.Vector
                );
            }
        }

        return best is null ? null : best with { Status = overall };
    }

    private StringSpace Strings(int spin, int electrons)
    {
        int[] modes = [.. Enumerable.Range(0, hamiltonian.Modes).Where(mode => (twoStrings ? mode % 2 : 0) == spin)];
        return new(
            modes,
            Array.ConvertAll(modes, mode => twoStrings ? labels[mode] with { Charge = 0 } : labels[mode]),
            electrons
        );
    }

    private IEnumerable<DeterminantSpace> Spaces(StringSpace alpha, StringSpace beta) =>
        alpha
            .Irreps.SelectMany(a => beta.Irreps.Select(b => a + b))
            .Distinct()
            .Where(irrep =>
                (parity ?? irrep.Parity) == irrep.Parity
                && (twoStrings || (SearchedProjection ?? irrep.Charge) == irrep.Charge)
            )
            .Select(irrep => new DeterminantSpace(alpha, beta, irrep));

    /// <summary>y = (A + iB) x, where x holds its real parts and then any imaginary ones.</summary>
    private static void Apply(DeterminantSpace space, Sigma real, Sigma? imaginary, double[] x, double[] y)
    {
        int n = space.Dimension;
        Array.Clear(y);
        for (int first = 0; first < x.Length; first += n)
            real.Add(space, 1, x, first, y, first);
        imaginary?.Add(space, -1, x, n, y, 0);
        imaginary?.Add(space, 1, x, 0, y, n);
    }

    /// <summary>Löwdin's projector: the product of (S² − s(s + 1)) over every other spin s, normalised.</summary>
    private void Project(DeterminantSpace space, Sigma spin, double[] x)
    {
        HalfInteger wanted = sector.Total!.Value;
        var image = new double[x.Length];
        for (int twice = Math.Min(sector.Electrons, hamiltonian.Modes - sector.Electrons); twice >= 0; twice -= 2)
        {
            double other = HalfInteger.FromTwice(twice).Casimir;
            if (twice == wanted.Twice)
                continue;
            Apply(space, spin, null, x, image);
            Vectors.AddScaled(-other, x, image);
            Vectors.Scale(1 / (wanted.Casimir - other), image, x);
        }
    }
}
