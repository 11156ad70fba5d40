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
internal sealed class ExactSolver(FciPlan plan, RunLimits limits, WorkerTeam team)
{
    /// <summary>The residual norm at which a state has converged.</summary>
    private const double Accuracy = 3e-7;

    /// <summary>The residual norm at which a state that lies well above the best is given up.</summary>
    private const double Screening = 2e-4;

    private readonly Hamiltonian hamiltonian = plan.Hamiltonian;
    private readonly Sector sector = plan.Sector;
    private readonly double scale = EnergyScale(plan.Hamiltonian.Integrals);

    public ExactState Solve()
    {
        // If the lowest state under the penalty has the wanted spin, it is the lowest of that spin.
        for (double penalty = sector.Total is null || plan.IsProjected ? 0 : 0.1 * scale; ; penalty *= 10)
        {
            ExactState best = Search(penalty) ?? throw NoSuchState();
            double excess = penalty == 0 ? 0 : best.Casimir!.Value - sector.Total!.Value.Casimir;
            if (excess < 1e-7 || best.Status != Status.Converged)
                return best with { Energy = best.Energy - penalty * excess };
            if (penalty > 1e5 * scale)
                throw NoSuchState();
        }
    }

    /// <summary>The state as a wavefunction at the sector's own M.</summary>
    public Wavefunction ToWavefunction(ExactState state)
    {
        var wavefunction = Wavefunction.From(state.Space, state.Vector);
        int wanted = sector.Projection?.Twice ?? 0;
        for (int m = plan.TwiceProjection ?? 0; m > wanted; m -= 2)
            wavefunction = wavefunction.Lowered(hamiltonian.Momentum!);
        return wavefunction;
    }

    private static InputException NoSuchState() =>
        new($"No state of this spin has the chosen irrep; choose another --irrep or --spin.");

    /// <summary>A typical excitation energy, so that nothing here depends on the units of the integrals.</summary>
    private static double EnergyScale(Integrals integrals)
    {
        int n = integrals.Size;
        double repulsion = 0;
        double hopping = 0;
        for (int p = 0; p < n; p++)
        {
            repulsion += Enumerable.Range(0, n).Max(q => integrals[p, p, q, q].Magnitude) / n;
            for (int q = 0; q < n; q++)
                hopping = Math.Max(hopping, integrals[p, q].Magnitude);
        }

        double size = Math.Max(repulsion, 0.02 * hopping);
        return size > 0 ? size : 1;
    }

    /// <summary>The lowest state of H + penalty · (S² − S(S + 1)); null if there is none.</summary>
    private ExactState? Search(double penalty)
    {
        double offset = hamiltonian.Constant - penalty * (sector.Total?.Casimir ?? 0);
        ExactState? best = null;
        Status overall = Status.Converged;
        foreach ((int alphas, int betas) in plan.Splits())
        {
            StringSpace alpha = plan.Strings(0, alphas);
            StringSpace beta = plan.Strings(1, betas);
            SplitOperators operators = BuildOperators(alpha, beta, penalty);
            foreach (
                DeterminantSpace space in plan.Spaces(alpha, beta).OrderBy(space => operators.Diagonal(space).Min())
            )
            {
                if (best is not null && overall == Status.Converged)
                    overall = limits.Exhausted() ?? overall;
                if (best is not null && overall is not (Status.Converged or Status.Stalled))
                    break;

                double toBeat = best?.Energy ?? double.PositiveInfinity;
                ExactState state = Lowest(space, operators, offset, toBeat);
                if (state.Status != Status.Converged)
                    overall = state.Status;
                if (state.Energy < toBeat - 1e-11 * scale)
                    best = state with { Casimir = operators.ExpectCasimir(space, state.Vector) };
            }
        }

        return best is null ? null : best with { Status = overall };
    }

    private SplitOperators BuildOperators(StringSpace alpha, StringSpace beta, double penalty)
    {
        Sigma? Build(TwoBodyOperator? source) => source is null ? null : new(alpha, beta, source, team);
        TwoBodyOperator? casimir = hamiltonian.SquarableMomentum is { } momentum
            ? TwoBodyOperator.Casimir(momentum)
            : null;
        TwoBodyOperator? imaginary = hamiltonian.Integrals.IsComplex
            ? TwoBodyOperator.Of(hamiltonian, imaginary: true)
            : null;
        var real = TwoBodyOperator.Of(hamiltonian, imaginary: false);
        if (penalty != 0)
            real = real.Plus(penalty, casimir!);
        return new(Build(real)!, Build(imaginary), Build(casimir));
    }

    /// <summary>
    /// The lowest state of one irrep, or only a rough one if it is clear that it lies above an energy to beat.
    /// </summary>
    private ExactState Lowest(DeterminantSpace space, SplitOperators operators, double offset, double toBeat)
    {
        double[] diagonal = operators.Diagonal(space);
        double wantedResidual = Accuracy * Math.Min(scale, 1) + 1e-13 * Vectors.MaxAbs(diagonal);
        Status? Judge(double value, double residual)
        {
            double energy = value + offset;
            limits.Report(energy, energy, residual);
            bool beaten = residual < Screening * scale && energy > toBeat + 100 * Screening * scale;
            return residual < wantedResidual || beaten ? Status.Converged : limits.Exhausted();
        }

        var highestSpin = HalfInteger.FromTwice(Math.Min(sector.Electrons, hamiltonian.Modes - sector.Electrons));
        void Apply(double[] x, double[] y) => operators.ApplyHamiltonian(space, x, y);
        void Project(double[] x) => operators.ProjectOntoSpin(space, sector.Total!.Value, highestSpin, x);
        var davidson = new Davidson(Apply, diagonal, plan.IsProjected ? Project : null, plan.Capacity, team);
        Status status = davidson.Run(scale, Judge);
        return new(status, davidson.Value + offset, null, space, davidson.Vector);
    }
}
