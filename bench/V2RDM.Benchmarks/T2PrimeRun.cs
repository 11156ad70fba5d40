using V2RDM.Calculations;
using V2RDM.Formats;
using V2RDM.Numerics;
using V2RDM.Representability;

namespace V2RDM.Benchmarks;

/// <summary>DQGT2p to 1e-3, with the clock and the threads in the caller's hands.</summary>
internal sealed class T2PrimeRun
{
    private readonly PreparedProblem problem;
    private readonly WorkerTeam team;

    public T2PrimeRun(string path, WorkerTeam team, IProgress<Iterate>? progress = null)
    {
        var options = new SolveOptions
        {
            Conditions = Conditions.Parse("DQGT2p"),
            Tolerance = 1e-3,
            Threads = team.Size,
        };
        this.team = team;
        problem = PreparedProblem.Of(Fcidump.Read(path).Hamiltonian, options);
        Limits = new RunLimits(options.MaxIterations, null, progress, CancellationToken.None);
    }

    public RunLimits Limits { get; }

    public RelaxedState Solve() => RdmSolve.Optimum(problem, new(Limits, team));
}
