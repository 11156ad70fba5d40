namespace V2RDM.Sdp;

/// <summary>A point of the interior-point method.</summary>
/// <param name="FreeVariables">The variables that the equalities leave.</param>
/// <param name="Blocks">The blocks that are left after the reduction, in order.</param>
internal sealed record InteriorPointState(double[] FreeVariables, InteriorBlockState[] Blocks) : SolverState;

/// <summary>The packed primal and dual of one block, which has this index in the original program.</summary>
internal sealed record InteriorBlockState(int Index, double[] Primal, double[] Dual);
