using System.Numerics;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>A dual of all structured blocks, as the affine function tr(Z (Lx + l)) = Gradient · x + Constant.</summary>
internal sealed record DualImage(double[] Gradient, double Constant);

/// <summary>The structured blocks together: what is done to all of them, and how the threads share it.</summary>
internal sealed class LowRankCone<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The rows of a kernel that one thread weighs at a time.</summary>
    private const int StripRows = 192;

    private readonly StructuredBlocks structure;
    private readonly WorkerTeam team;
    private readonly KernelValues<T> values;
    private readonly Workspace<T> together;
    private readonly Workspace<T>[] alone;
    private readonly MatrixBuffer<double>[] squares;
    private readonly MatrixBuffer<double>[] gathered;

    /// <summary>For each kernel, the blocks that have copies of it.</summary>
    private readonly ILookup<int, (LowRankBlock<T> Block, KernelCopies Term)> uses;

    /// <summary>The weight of a dual on each entry of the kernels and borders.</summary>
    private readonly double[] entryWeights;

    /// <summary>Each kernel, in strips of rows.</summary>
    private readonly (int Kernel, int First)[] strips;

    public LowRankCone(StructuredBlocks structure, WorkerTeam team)
    {
        this.structure = structure;
        this.team = team;
        values = new KernelValues<T>(structure, team);
        together = new Workspace<T>(team);
        alone = [.. Enumerable.Range(0, team.Size).Select(_ => new Workspace<T>(WorkerTeam.Serial))];
        squares = Array.ConvertAll(alone, _ => new MatrixBuffer<double>());
        gathered = Array.ConvertAll(alone, _ => new MatrixBuffer<double>());
        entryWeights = new double[structure.Entries.Count];
        Blocks = [.. structure.Blocks.Select((block, k) => new LowRankBlock<T>(new ScaledBlock<T>(block, k, values)))];
        uses = Blocks
            .SelectMany(block => block.Scaled.Block.Terms, (block, term) => (block, term))
            .ToLookup(use => use.term.Kernel);
        IEnumerable<(int, int)> StripsOf(int side, int kernel) =>
            Enumerable.Range(0, Simd.CountParts(side, StripRows)).Select(strip => (kernel, strip * StripRows));
        strips = [.. structure.KernelSides.SelectMany(StripsOf)];
    }

    public LowRankBlock<T>[] Blocks { get; }

    /// <summary>Evaluates the blocks at a new x.</summary>
    public void MoveTo(double[] x)
    {
        values.MoveTo(x);
        team.For(Blocks.Length, (k, _) => Blocks[k].Scaled.Refresh());
    }

    /// <summary>
    /// Blocks that would keep the other threads waiting get them all, and the rest one each. No result depends on that.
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
    public void Track(double[] weights, bool widen)
    {
        ForEach((k, workspace) => Blocks[k].Tracker.Prepare(weights, widen, workspace));
        team.For(Blocks.Length, (k, _) => Blocks[k].Tracker.Choose(weights));
        ForEach((k, workspace) => Blocks[k].Tracker.Finish(workspace));
    }

    /// <summary>The image of the newest Z.</summary>
    public DualImage Image()
    {
        ForEach((k, workspace) => Blocks[k].WeighBorder(structure.Border(entryWeights, k), workspace));
        team.For(strips.Length, WeighKernelStrip);
        var gradient = new double[structure.ByVariable.Count];
        structure.ByVariable.Multiply(entryWeights, gradient, team);
        double constant = Vectors.Dot(entryWeights, structure.Entries.Constants);
        return new(gradient, constant + Blocks.Sum(block => block.ShiftProduct));
    }

    /// <summary>Some rows of Σ U Uᵀ over every copy of a kernel, packed.</summary>
    private void WeighKernelStrip(int strip, int worker)
    {
        (int kernel, int first) = strips[strip];
        int side = structure.KernelSides[kernel];
        Matrix sum = squares[worker].Shape(Math.Min(StripRows, side - first), side - first);
        sum.Clear();
        foreach ((LowRankBlock<T> block, KernelCopies term) in uses[kernel])
        {
            Matrix copies = block.Scaled.Gather(term, first, block.Factor, gathered[worker]);
            Product.AddUpper(copies.RowRange(0, sum.Rows), copies.Transposed, sum);
        }

        for (int i = 0; i < sum.Rows; i++)
        {
            Span<double> packed = entryWeights.AsSpan(
                structure.KernelStarts[kernel] + Packed.Index(side, first + i, first + i),
                sum.Columns - i
            );
            Vectors.Scale(Packed.Root2, sum.Row(i)[i..], packed);
            packed[0] = sum[i, i];
        }
    }
}
