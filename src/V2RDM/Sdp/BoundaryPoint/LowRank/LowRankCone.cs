using System.Numerics;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>The structured blocks together: what is done to all of them, and how the threads share it.</summary>
internal sealed class LowRankCone<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly StructuredBlocks structure;
    private readonly WorkerTeam team;
    private readonly KernelValues<T> values;
    private readonly Workspace<T> together;
    private readonly Workspace<T>[] alone;
    private readonly DualImager<T> imager;

    public LowRankCone(StructuredBlocks structure, SolverSettings settings, WorkerTeam team)
    {
        this.structure = structure;
        this.team = team;
        values = new KernelValues<T>(structure, team);
        together = new Workspace<T>(team);
        alone = [.. Enumerable.Range(0, team.Size).Select(_ => new Workspace<T>(WorkerTeam.Serial))];
        imager = new DualImager<T>(structure, team);
        LowRankBlock<T> Track(StructuredBlock block, int k) =>
            new(new ScaledBlock<T>(block, k, values, settings.Trackers.Balance), settings);
        Blocks = [.. structure.Blocks.Select(Track)];
    }

    public LowRankBlock<T>[] Blocks { get; }

    public static double Bytes(DividedShape shape, SolverSettings settings, int threads)
    {
        double rank = shape.PeakRank(settings.Trackers);
        double blocks = shape.StructuredRows * LowRankBlock<T>.BytesPerRow(rank, settings);
        int workspaces = 1 + Math.Min(threads, shape.Structured.Length);
        double scratch =
            workspaces * Workspace<T>.Bytes(shape.Structured[0].Side, rank + settings.Trackers.FurtherVectors);
        return blocks + scratch + KernelValues<T>.Bytes(shape) + DualImager<T>.Bytes(shape, rank);
    }

    /// <summary>Evaluates the blocks at new values of their elements.</summary>
    public void MoveTo(double[] elements)
    {
        values.MoveTo(elements);
        team.For(Blocks.Length, (k, _) => Blocks[k].Scaled.Refresh());
    }

    /// <summary>
    /// Calls work(number of the block, its threads) for each. Blocks that would keep the other threads waiting get them
    /// all, and the rest one each. No result depends on that.
    /// </summary>
    public void ForEach(Action<int, Workspace<T>> work)
    {
        double Cost(int k) => (double)Blocks[k].Scaled.Block.Spread.Count * Blocks[k].Tracker.Width;
        int[] order = [.. Enumerable.Range(0, Blocks.Length).OrderByDescending(Cost)];
        double remaining = order.Sum(Cost);
        int shared = 0;
        for (; shared < order.Length && Cost(order[shared]) * team.Size > 0.6 * remaining; shared++)
        {
            remaining -= Cost(order[shared]);
            work(order[shared], together);
        }

        team.For(order.Length - shared, (item, worker) => work(order[shared + item], alone[worker]));
    }

    /// <summary>One step of every tracker; see <see cref="EigenTracker{T}.Prepare"/>.</summary>
    public void Track(double[] weights)
    {
        ForEach((k, workspace) => Blocks[k].Tracker.Prepare(weights, workspace));
        team.For(Blocks.Length, (k, _) => Blocks[k].Tracker.Choose(weights));
        ForEach((k, workspace) => Blocks[k].Tracker.Finish(workspace));
    }

    /// <summary>The image of the newest Z, in the precision of the trackers.</summary>
    public DualImage Image() => ImageBy(imager);

    /// <summary>The same in double precision. That is rare, so its buffers are not kept.</summary>
    public DualImage PreciseImage() => ImageBy(new DualImager<double>(structure, team));

    /// <inheritdoc cref="ILowRankPart.PlainFactors"/>
    public Matrix[] PlainFactors()
    {
        Matrix[] plain = Array.ConvertAll(Blocks, block => new Matrix(block.Factor.Rows, block.Factor.Columns));
        ForEach((k, workspace) => Blocks[k].Scaled.WritePlainDual(Blocks[k].Factor, plain[k], workspace));
        return plain;
    }

    private DualImage ImageBy<TImage>(DualImager<TImage> chosen)
        where TImage : unmanaged, IFloatingPointIeee754<TImage>
    {
        void WriteFactor(int k, Workspace<T> workspace)
        {
            Strided<T> factor = Blocks[k].Factor;
            Blocks[k].Scaled.WritePlainDual(factor, chosen.FactorOf(k, factor.Columns), workspace);
        }

        ForEach(WriteFactor);
        return chosen.Image();
    }
}
