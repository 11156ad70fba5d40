using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// All that depends on the kinds of block in a program. It is chosen once, so that the loop never asks.
/// </summary>
internal abstract class Regime(SemidefiniteProgram program, LoopSettings settings)
{
    public LoopSettings Settings => settings;

    /// <summary>The cost of an iteration, in units of the cubed side of a dense block.</summary>
    public virtual double WorkOfIteration => program.Blocks.Sum(block => Math.Pow(block.Size, 3));

    public static Regime Of(SemidefiniteProgram program, SolverSettings settings) =>
        program.Structured is { } structure ? new Mixed(program, structure, settings) : new AllDense(program, settings);

    /// <summary>The parts of the iterate beside the dense one.</summary>
    public abstract StructuredPart[] FurtherParts(BoundaryPointState? start, WorkerTeam team);

    /// <param name="run">The iterate to certify.</param>
    /// <param name="tolerance">That of the main run.</param>
    /// <param name="enough">A bound that is high enough; infinity if none is.</param>
    public abstract IFinisher Finisher(SideRun run, double tolerance, double enough);

    private sealed class AllDense(SemidefiniteProgram program, SolverSettings all) : Regime(program, all.Dense)
    {
        public override StructuredPart[] FurtherParts(BoundaryPointState? start, WorkerTeam team) => [];

        public override IFinisher Finisher(SideRun run, double tolerance, double enough) =>
            new ShiftFinisher(run, enough, Settings.Cooling.FinishIterations);
    }

    private sealed class Mixed(SemidefiniteProgram program, StructuredBlocks structure, SolverSettings all)
        : Regime(program, all.Structured)
    {
        private const double WorkOfKernelEntry = 20;

        private readonly Equalities equalities = program.Equalities;

        public override double WorkOfIteration
        {
            get
            {
                IEnumerable<KernelCopies> terms = structure.Blocks.SelectMany(block => block.Terms);
                double entries = terms.Sum(term => (double)term.Side * term.Side * term.Copies);
                return base.WorkOfIteration + WorkOfKernelEntry * entries;
            }
        }

        public override StructuredPart[] FurtherParts(BoundaryPointState? start, WorkerTeam team)
        {
            LowRankState state = start is null ? new(equalities.Shortest(), []) : start.RequireLowRank();
            return [new(structure, state, all, team)];
        }

        public override IFinisher Finisher(SideRun run, double tolerance, double enough) =>
            new FrozenDualFinisher(run, tolerance, all);
    }
}
