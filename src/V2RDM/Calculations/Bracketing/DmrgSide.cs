using V2RDM.Dmrg;
using V2RDM.Numerics;

namespace V2RDM.Calculations;

/// <summary>
/// DMRG by the program chemps2 as the upper side. It runs from its first improvement until it is stopped.
/// </summary>
internal sealed class DmrgSide(UpperProblem problem, string program, Budget budget, WorkerTeam team)
    : IUpperMethod,
        IDisposable
{
    /// <summary>
    /// The rounding of its sums and of its fifteen printed digits, as a share of the electronic energy.
    /// </summary>
    private const double Rounding = 1e-11;

    /// <summary>With fewer states than this it may rest for a while far above its goal.</summary>
    private const int LeastStates = 200;

    private OrbitalRace? race;
    private Remark? fault;

    public UpperBound? Bound =>
        fault is null ? race?.Runs.Select(BoundOf).OfType<UpperBound>().MinBy(bound => bound.Energy) : null;

    /// <summary>A pair of sweeps gains about half of what the last one did.</summary>
    public double LikelyGain =>
        race?.Leader.Sweeps is [.., double before, _, double last]
            ? Math.Max(0, before - last) / 2
            : double.PositiveInfinity;

    /// <summary>Why it gave less than it should have, if it did.</summary>
    public Remark? Trouble
    {
        get
        {
            if (fault is not null || race is null || budget.Cancellation.IsCancellationRequested)
                return fault;
            string? failure = race.Runs.Select(run => run.Failure).OfType<string>().FirstOrDefault();
            failure ??= Bound is null ? "gave no energy in its time" : null;
            return failure is null ? AboveDeterminant() : new($"chemps2 {failure}; the bracket keeps what it has.");
        }
    }

    private double Constant => problem.Hamiltonian.Constant;

    public void Improve(double deadline, double lowerBound)
    {
        if (budget.Left == 0)
            return;
        race ??= new(
            Chain.Candidates(problem.Hamiltonian, problem.Rdms, problem.Spin, team, problem.Irrep),
            program,
            problem.RoughEnergy - Constant,
            team.Size
        );
        while (race.IsRunning && budget.Left > 0 && budget.Spent < deadline)
        {
            if (race.Listen())
                Judge(race, lowerBound);
        }
    }

    public void Stop() => race?.Stop();

    public void Dispose() => race?.Dispose();

    private UpperBound? BoundOf(Chemps2 run)
    {
        if (run.Lowest is not { } lowest)
            return null;
        double energy = Constant + lowest + Rounding * Math.Max(Math.Abs(lowest), run.EnergyUnit);
        return new(energy, Constant, UpperBoundMethod.Dmrg, determinants: 0) { States = run.States };
    }

    private Remark? AboveDeterminant()
    {
        // The determinant may be of a lower irrep.
        if (problem.Irrep is not null)
            return null;
        double determinant = problem.Hamiltonian.LowDeterminantEnergy(problem.Spin);
        double excess = Bound!.Energy - determinant;
        if (excess <= 10 * Rounding * Math.Abs(determinant))
            return null;
        return new(
            $"DMRG ended {excess:G2} above the energy of a single determinant, so it is far from converged",
            $"give a longer {Setting.TimeLimit}"
        );
    }

    private void Judge(OrbitalRace running, double lowerBound)
    {
        if (Bound is not { Energy: var energy })
            return;
        if (energy < lowerBound)
        {
            fault = new(
                $"chemps2 gave {energy:F8}, below the certified bound {lowerBound:F8}, so one of the two is at fault",
                $"its energies are not used. Please report this"
            );
            running.Stop();
            return;
        }

        problem.Report(lowerBound);
        double worthwhileGain = UpperSide.WorthwhileShare / 4 * (energy - lowerBound);
        if (running.Leader.States >= LeastStates && LikelyGain <= worthwhileGain)
            running.Stop();
    }
}
