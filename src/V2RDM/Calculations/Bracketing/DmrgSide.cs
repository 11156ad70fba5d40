using V2RDM.Dmrg;
using V2RDM.Numerics;

namespace V2RDM.Calculations;

/// <summary>DMRG by the program chemps2 as the upper side. It runs from its first improvement until it is stopped.</summary>
internal sealed class DmrgSide(UpperProblem problem, string program, Budget budget, WorkerTeam team)
    : IUpperMethod,
        IDisposable
{
    /// <summary>The rounding of its sums and of its fifteen printed digits, as a share of the electronic energy.</summary>
    private const double Rounding = 1e-11;

    /// <summary>With fewer states than this it may rest for a while far above its goal.</summary>
    private const int LeastStates = 200;

    private readonly Chemps2 run = new();
    private bool hasStarted;
    private Remark? fault;

    public UpperBound? Bound
    {
        get
        {
            if (fault is not null || run.Lowest is not { } lowest)
                return null;
            double constant = problem.Hamiltonian.Constant;
            double energy = constant + lowest + Rounding * Math.Max(Math.Abs(lowest), run.EnergyUnit);
            return new(energy, constant, UpperBoundMethod.Dmrg, determinants: 0) { States = run.States };
        }
    }

    /// <summary>A pair of sweeps gains about half of what the last one did.</summary>
    public double LikelyGain =>
        run.Sweeps is [.., double before, _, double last] ? Math.Max(0, before - last) / 2 : double.PositiveInfinity;

    /// <summary>Why it gave less than it should have, if it did.</summary>
    public Remark? Trouble
    {
        get
        {
            if (budget.Cancellation.IsCancellationRequested)
                return fault;
            string? failure = run.Failure ?? (hasStarted && run.Lowest is null ? "gave no energy in its time" : null);
            return fault ?? (failure is null ? null : new($"chemps2 {failure}; the bracket keeps what it has."));
        }
    }

    public void Improve(double deadline, double lowerBound)
    {
        if (!hasStarted && budget.Left > 0)
        {
            hasStarted = true;
            run.Start(program, Chain.Of(problem.Hamiltonian, problem.Rdms, problem.Spin, team), team.Size);
        }

        while (run.IsRunning && budget.Left > 0 && budget.Spent < deadline)
        {
            if (run.Listen())
                Judge(lowerBound);
        }
    }

    public void Stop() => run.Stop();

    public void Dispose() => run.Dispose();

    private void Judge(double lowerBound)
    {
        if (Bound is not { Energy: var energy })
            return;
        if (energy < lowerBound)
        {
            fault = new(
                $"chemps2 gave {energy:F8}, below the certified bound {lowerBound:F8}, so one of the two is at fault",
                $"its energies are not used. Please report this"
            );
            run.Stop();
            return;
        }

        problem.Report(lowerBound);
        if (run.States >= LeastStates && LikelyGain <= UpperSide.WorthwhileShare / 4 * (energy - lowerBound))
            run.Stop();
    }
}
