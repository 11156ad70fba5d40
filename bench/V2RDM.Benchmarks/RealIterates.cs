using System.Collections.Concurrent;
using V2RDM.Calculations;
using V2RDM.Formats;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Representability;
using V2RDM.Sdp;

namespace V2RDM.Benchmarks;

/// <summary>Blocks of G as the boundary-point method has them after a hundred iterations on a hydrogen chain.</summary>
internal static class RealIterates
{
    private static readonly ConcurrentDictionary<int, double[]> Known = new();

    /// <summary>Benchmarks are run from the root of the repository.</summary>
    public static string DataPath(string name) => Path.Combine("data", name);

    /// <summary>A packed block. n orbitals give the side n², or n²/2 with the chain's mirror symmetry.</summary>
    public static double[] OfSize(int size) => Known.GetOrAdd(size, Compute);

    private static double[] Compute(int size)
    {
        bool symmetric = !double.IsInteger(Math.Sqrt(size));
        int n = (int)Math.Sqrt(symmetric ? 2 * size : size);
        int atoms = (n + 9) / 10 * 10;
        string name = FormattableString.Invariant($"h{atoms}_chain.fcidump{(atoms > 10 ? ".gz" : "")}");
        Hamiltonian middle = Fcidump.Read(DataPath(name)).Hamiltonian.InActiveSpace(new((atoms - n) / 2, n));
        var problem = PreparedProblem.Of(middle, new SolveOptions { UseSymmetry = symmetric });
        using var team = new WorkerTeam(Environment.ProcessorCount);
        var orbitals = new WorkingOrbitals(new RdmModel(problem.Plan, team), problem.Adapted, team);
        SemidefiniteProgram program = orbitals.Program();
        var limits = new RunLimits(int.MaxValue, null, null, default);
        using var solver = new BoundaryPoint(
            program,
            new Goal(1e-10, new BestBound(), NeedsProof: false),
            SolverSettings.Default,
            orbitals,
            null,
            limits,
            team
        );
        solver.Run(patience: 100);
        int index = Array.FindIndex(program.Blocks, block => block.Size == size);
        return program.Part(solver.SaveStart().Point, index).ToArray();
    }
}
