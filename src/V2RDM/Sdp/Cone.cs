using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// Divides the eigenproblems of a program's blocks among the threads, each of which has an eigensolver.
/// </summary>
internal sealed class Cone : IDisposable
{
    private readonly SemidefiniteProgram program;
    private readonly WorkerTeam team;
    private readonly Eigensolver?[] solvers;
    private readonly Action<int, int> workAlone;

    /// <summary>The leading blocks on which all threads work together. The rest take one thread each.</summary>
    private readonly int sharedBlocks;
    private BlockWork? currentWork;

    public Cone(SemidefiniteProgram program, WorkerTeam team)
    {
        this.program = program;
        this.team = team;
        solvers = new Eigensolver?[team.Size];
        sharedBlocks = CountShared(Array.ConvertAll(program.Blocks, block => block.Size), team.Size);
        workAlone = (item, worker) => currentWork!(sharedBlocks + item, Solver(worker), null);
    }

    /// <summary>Work on one block, with the worker's eigensolver and any threads that may help.</summary>
    public delegate void BlockWork(int block, Eigensolver solver, WorkerTeam? helpers);

    /// <summary>
    /// The number of shared blocks, of sizes in descending order, with which a projection should end soonest.
    /// </summary>
    public static int CountShared(int[] sizes, int threads)
    {
        // Times are in units of the cube of a side.
        double unsharedWork = 0;
        foreach (int size in sizes)
            unsharedWork += Math.Pow(size, 3);
        double sharedTime = 0;
        double shortest = double.PositiveInfinity;
        int best = 0;
        for (int count = 0; count <= sizes.Length; count++)
        {
            int nextSize = count < sizes.Length ? sizes[count] : 0;
            double nextWork = Math.Pow(nextSize, 3);
            double time = sharedTime + Math.Max(nextWork, unsharedWork / threads);
            if (time < 0.95 * shortest)
            {
                shortest = time;
                best = count;
            }

            double serial = Eigensolver.SerialShare(nextSize);
            sharedTime += nextWork * (serial + (1 - serial) / threads);
            unsharedWork -= nextWork;
        }

        return best;
    }

    public static double Bytes(DividedShape shape, int threads) =>
        Math.Min(threads, shape.Dense.Length) * Eigensolver.Bytes(shape.LargestSide);

    /// <summary>Does the work for every block. Allocates nothing.</summary>
    public void ForEachBlock(BlockWork work)
    {
        currentWork = work;
        for (int block = 0; block < sharedBlocks; block++)
            work(block, Solver(0), team);
        team.For(program.Blocks.Length - sharedBlocks, workAlone);
    }

    /// <summary>A number just below the lowest eigenvalue of each block of a stack.</summary>
    public double[] LowestEigenvalues(double[] stack)
    {
        var lowest = new double[program.Blocks.Length];
        void Find(int k, int worker) =>
            lowest[k] = Solver(worker).LowestEigenvalue(program.Part(stack, k), program.Blocks[k].Size);
        team.For(lowest.Length, Find);
        return lowest;
    }

    public Eigensolver Solver(int worker) => solvers[worker] ??= Eigensolver.Create(program.LargestBlock);

    public void Dispose()
    {
        foreach (Eigensolver? solver in solvers)
            solver?.Dispose();
    }
}
