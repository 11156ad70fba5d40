using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>The product of a program's semidefinite cones, with an eigensolver for each worker.</summary>
internal sealed class Cone : IDisposable
{
    private readonly SemidefiniteProgram program;
    private readonly WorkerTeam team;
    private readonly Eigensolver?[] solvers;
    private readonly Action<int, int> reflectBlock;
    private double[] input = [];
    private double[] positive = [];
    private double[] reflection = [];

    public Cone(SemidefiniteProgram program, WorkerTeam team)
    {
        this.program = program;
        this.team = team;
        reflectBlock = (block, worker) => Reflect(SharedBlocks + block, worker, null);
        solvers = new Eigensolver?[team.Size];
        SharedBlocks = CountShared(Array.ConvertAll(program.Blocks, block => block.Size), team.Size);
    }

    /// <summary>The leading blocks on which all threads work together. The rest take one thread each.</summary>
    public int SharedBlocks { get; }

    /// <summary>
    /// The number of shared blocks, of sizes in descending order, with which a projection should end soonest.
    /// </summary>
    public static int CountShared(int[] sizes, int threads)
    {
        double rest = 0;
        double shared = 0;
        double shortest = double.PositiveInfinity;
        int best = 0;
        foreach (int size in sizes)
            rest += Math.Pow(size, 3);
        for (int count = 0; count <= sizes.Length; count++)
        {
            double next = count < sizes.Length ? Math.Pow(sizes[count], 3) : 0;
            double time = shared + Math.Max(next, rest / threads);
            if (time < 0.95 * shortest)
            {
                shortest = time;
                best = count;
            }

            double serial = count < sizes.Length ? Eigensolver.SerialShare(sizes[count]) : 1;
            shared = shared + next * (serial + (1 - serial) / threads);
            rest = rest - next;
        }

        return best;
    }

    /// <summary>Writes M, the positive part of s, and its reflection 2M − s. Allocates nothing.</summary>
    public void Project(double[] s, double[] positivePart, double[] reflected)
    {
        input = s;
        positive = positivePart;
        reflection = reflected;
        for (int block = 0; block < SharedBlocks; block++)
            Reflect(block, 0, team);
        team.For(program.Blocks.Length - SharedBlocks, reflectBlock);
    }

    public double[] LowestEigenvalues(double[] stack)
    {
        var lowest = new double[program.Blocks.Length];
        team.For(lowest.Length, (k, worker) =>
            lowest[k] = Solver(worker).LowestEigenvalue(program.Part(stack, k), program.Blocks[k].Size)
        );
        return lowest;
    }

    public Eigensolver Solver(int worker) => solvers[worker] ??= Eigensolver.Create(program.LargestBlock);

    public void Dispose()
    {
        foreach (Eigensolver? solver in solvers)
            solver?.Dispose();
    }

    private void Reflect(int block, int worker, WorkerTeam? helpers)
    {
        Span<double> s = program.Part(input, block);
        Span<double> m = program.Part(positive, block);
        Span<double> r = program.Part(reflection, block);
        Solver(worker).Project(s, program.Blocks[block].Size, m, helpers);
        Vectors.MultiplyAdd(-1, s, m, r);
        Vectors.AddScaled(1, m, r);
    }
}
