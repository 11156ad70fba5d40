using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Fci;

/// <summary>A state that was found.</summary>
/// <param name="Status">Converged only if every irrep was searched to the end.</param>
/// <param name="Energy">Constant included.</param>
/// <param name="Casimir">⟨S²⟩ or ⟨J²⟩, where defined.</param>
/// <param name="Determinants">Those of its irrep.</param>
/// <param name="Wavefunction">The state, at the sector's own M.</param>
internal sealed record ExactState(
    Status Status,
    double Energy,
    double? Casimir,
    int Determinants,
    Wavefunction Wavefunction
);

/// <summary>
/// Full configuration interaction: the lowest states of a sector, searched in every irrep. Where the total spin is
/// conserved the search is at M = S with a penalty on higher spins; where it is not, H is projected onto it. Each
/// further root of an irrep is the lowest state that is orthogonal to the earlier ones.
/// </summary>
internal sealed class ExactSolver(FciPlan plan, RunLimits limits, WorkerTeam team)
{
    /// <summary>
    /// The residual norm at which a state has converged. The energy of a lone state is wrong by its square, but a
    /// mixture of nearly degenerate states shows no sign of being one, and is wrong by about as much as the residual
    /// itself.
    /// </summary>
    private const double Accuracy = 2e-9;

    /// <summary>The residual norm at which a state that lies well above the best is given up.</summary>
    private const double Screening = 2e-4;

    private readonly Hamiltonian hamiltonian = plan.Hamiltonian;
    private readonly Sector sector = plan.Sector;
    private readonly double scale = EnergyScale(plan.Hamiltonian.Integrals);

    /// <summary>Takes the place of <see cref="Accuracy"/>.</summary>
    public double? Tolerance { get; init; }

    public ExactState Solve() => Solve(roots: 1)[0];

    /// <summary>
    /// The lowest states, ascending. There are fewer if the sector has no more, or the run is stopped.
    /// </summary>
    public ExactState[] Solve(int roots)
    {
        // If the lowest states under the penalty have the wanted spin, they are the lowest of that spin.
        for (double penalty = sector.Total is null || plan.IsProjected ? 0 : 0.1 * scale; ; penalty *= 10)
        {
            List<Candidate> found = Search(penalty, roots);
            ExactState[] states = [.. found.Select(state => WithoutPenalty(state, penalty)).OfType<ExactState>()];
            if (states.Length == found.Count || penalty > 1e5 * scale)
                return states.Length > 0 ? states : throw NoSuchState();
        }
    }

    /// <summary>Null for a state of a higher spin.</summary>
    private ExactState? WithoutPenalty(Candidate state, double penalty)
    {
        var wavefunction = Wavefunction.From(state.Space, state.Vector);
        double? casimir = hamiltonian.SquarableMomentum is { } momentum ? wavefunction.Casimir(momentum) : null;
        double excess = penalty == 0 ? 0 : casimir!.Value - sector.Total!.Value.Casimir;
        double allowedExcess = Math.Clamp((Tolerance ?? 0) / scale, 1e-7, Screening);
        if (excess >= allowedExcess && state.Status == Status.Converged)
            return null;
        double energy = state.Energy - penalty * excess;
        return new(state.Status, energy, casimir, state.Space.Dimension, AtOwnProjection(wavefunction));
    }

    private static InputException NoSuchState() =>
        new($"No state of this spin has the chosen irrep; choose another {Setting.Irrep} or {Setting.Spin}.");

    /// <summary>A typical excitation energy, so that nothing here depends on the units of the integrals.</summary>
    public static double EnergyScale(Integrals integrals)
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

    /// <summary>The lowest states of H + penalty · (S² − S(S + 1)), ascending.</summary>
    private List<Candidate> Search(double penalty, int roots)
    {
        double offset = hamiltonian.Constant - penalty * (sector.Total?.Casimir ?? 0);
        List<Candidate> best = [];
        Status overall = Status.Converged;

        void SearchIrrep(DeterminantSpace space, SplitOperators operators)
        {
            List<double[]> earlier = [];
            while (earlier.Count < roots && overall is Status.Converged or Status.Stalled)
            {
                if (best.Count > 0 && limits.Exhausted() is { } stop)
                {
                    overall = stop;
                    return;
                }

                double toBeat = best.Count == roots ? best[^1].Energy : double.PositiveInfinity;
                Candidate state = Lowest(space, operators, offset, toBeat, earlier);
                if (state.Status != Status.Converged)
                    overall = state.Status;
                if (!(state.Energy < toBeat - 1e-11 * scale))
                    return;
                best = [.. best.Append(state).OrderBy(candidate => candidate.Energy).Take(roots)];
                earlier.Add(state.Vector);
            }
        }

        try
        {
            foreach ((DeterminantSpace space, SplitOperators operators) in Irreps(penalty))
            {
                SearchIrrep(space, operators);
                if (overall is not (Status.Converged or Status.Stalled))
                    break;
            }
        }
        catch (OperationCanceledException)
        {
            overall = limits.Interrupted() ?? Status.Cancelled;
        }

        bool wasInterrupted = overall is Status.Cancelled or Status.TimeLimit;
        if (wasInterrupted && best.Count == 0 && FirstDeterminant(penalty, offset) is { } determinant)
            best.Add(determinant);
        return best.ConvertAll(state => state with { Status = overall });
    }

    /// <summary>The determinants of each irrep with their operators, the most promising of each split first.</summary>
    private IEnumerable<(DeterminantSpace Space, SplitOperators Operators)> Irreps(double penalty)
    {
        foreach ((int alphas, int betas) in plan.Splits())
        {
            StringSpace alpha = plan.Strings(0, alphas);
            StringSpace beta = plan.Strings(1, betas);
            SplitOperators operators = BuildOperators(alpha, beta, penalty);
            List<DeterminantSpace> spaces = [.. plan.Spaces(alpha, beta)];
            if (spaces.Count > 1)
                spaces = [.. spaces.OrderBy(space => operators.Diagonal(space).Min())];
            foreach (DeterminantSpace space in spaces)
                yield return (space, operators);
        }
    }

    /// <summary>A state to report for a run that was stopped before its first iteration.</summary>
    private Candidate? FirstDeterminant(double penalty, double offset)
    {
        foreach ((int alphas, int betas) in plan.Splits())
        {
            if (plan.Spaces(plan.Strings(0, alphas), plan.Strings(1, betas)).FirstOrDefault() is not { } space)
                continue;
            var vector = new double[space.Dimension * (hamiltonian.Integrals.IsComplex ? 2 : 1)];
            vector[0] = 1;
            return new(Status.Cancelled, RealPart(penalty).InDeterminant(space.FirstModes()) + offset, space, vector);
        }

        return null;
    }

    private TwoBodyOperator RealPart(double penalty)
    {
        var real = TwoBodyOperator.Of(hamiltonian, imaginary: false);
        return penalty == 0 ? real : real.Plus(penalty, TwoBodyOperator.Casimir(hamiltonian.SquarableMomentum!));
    }

    private SplitOperators BuildOperators(StringSpace alpha, StringSpace beta, double penalty)
    {
        Sigma Build(TwoBodyOperator source) => new(alpha, beta, source, limits.ThrowIfInterrupted, team);
        Sigma? imaginary = hamiltonian.Integrals.IsComplex
            ? Build(TwoBodyOperator.Of(hamiltonian, imaginary: true))
            : null;
        Sigma? casimir = plan.IsProjected ? Build(TwoBodyOperator.Casimir(hamiltonian.SquarableMomentum!)) : null;
        return new(Build(RealPart(penalty)), imaginary, casimir);
    }

    /// <summary>
    /// The lowest state of one irrep beside some earlier ones, or only a rough one if it is clear that it lies above an
    /// energy to beat.
    /// </summary>
    private Candidate Lowest(
        DeterminantSpace space,
        SplitOperators operators,
        double offset,
        double toBeat,
        List<double[]> earlier
    )
    {
        double[] diagonal = operators.Diagonal(space);
        // A loose tolerance must not stop it on its way to the lowest state.
        double accuracy = Math.Min(Tolerance ?? Accuracy * Math.Min(scale, 1), Screening * scale);
        double wantedResidual = accuracy + 1e-13 * Vectors.MaxAbs(diagonal);
        Status? Judge(double value, double residual)
        {
            double energy = value + offset;

            limits.Report(energy, energy, residual);
            bool beaten = residual < Screening * scale && energy > toBeat + 100 * Screening * scale;
            return residual < wantedResidual || beaten ? Status.Converged : limits.Exhausted();
        }

        var highestSpin = HalfInteger.FromTwice(Math.Min(sector.Electrons, hamiltonian.Modes - sector.Electrons));
        void Apply(double[] x, double[] y) => operators.ApplyHamiltonian(space, x, y);
        void Project(double[] x)
        {
            if (plan.IsProjected)
                operators.ProjectOntoSpin(space, sector.Total!.Value, highestSpin, x);
            foreach (double[] root in earlier)
                RemoveComponent(root, x);
        }

        // From the start of an earlier root, that root would be all that the search could find of a degenerate level.
        bool isConfined = plan.IsProjected || earlier.Count > 0;
        var davidson = new Davidson(Apply, diagonal, isConfined ? Project : null, plan.Capacity, team)
        {
            Seed = 1 + earlier.Count,
        };
        Status status;
        try
        {
            status = davidson.Run(scale, Judge);
        }
        catch (OperationCanceledException)
        {
            // Only products with an operator are interrupted, so the estimate of the iteration before stands.
            status = limits.Interrupted() ?? Status.Cancelled;
        }

        return new(status, davidson.Value + offset, space, davidson.Vector);
    }

    /// <summary>x −= ⟨unit|x⟩ unit.</summary>
    private void RemoveComponent(double[] unit, double[] x)
    {
        Vectors.AddScaled(-Vectors.Dot(unit, x), unit, x);
        if (!hamiltonian.Integrals.IsComplex)
            return;
        int half = unit.Length / 2;
        Span<double> real = unit.AsSpan(0, half);
        Span<double> imaginary = unit.AsSpan(half);
        double imaginaryOverlap = Vectors.Dot(real, x.AsSpan(half)) - Vectors.Dot(imaginary, x.AsSpan(0, half));
        Vectors.AddScaled(imaginaryOverlap, imaginary, x.AsSpan(0, half));
        Vectors.AddScaled(-imaginaryOverlap, real, x.AsSpan(half));
    }

    private Wavefunction AtOwnProjection(Wavefunction wavefunction)
    {
        int wanted = sector.Projection?.Twice ?? 0;
        for (int m = plan.TwiceProjection ?? 0; m > wanted; m -= 2)
            wavefunction = wavefunction.Lowered(hamiltonian.Momentum!);
        return wavefunction;
    }

    /// <summary>
    /// A state of one irrep. Its energy includes the penalty, and any imaginary parts follow its real ones.
    /// </summary>
    private sealed record Candidate(Status Status, double Energy, DeterminantSpace Space, double[] Vector);
}
