namespace V2RDM.Sdp;

/// <summary>
/// Where the boundary-point method ended on one program, as a start for another of the same variables. Blocks are
/// matched by their names.
/// </summary>
internal sealed class Start
{
    private readonly BoundaryPointState state;
    private readonly double[] variables;
    private readonly Place[] places;

    /// <param name="mark">That of the program.</param>
    /// <param name="program">The program, for its dense blocks.</param>
    /// <param name="basis">The basis of the state.</param>
    /// <param name="state">The point and the metric.</param>
    /// <param name="variables">Its x.</param>
    public Start(
        ProgramMark mark,
        SemidefiniteProgram program,
        BasisState? basis,
        BoundaryPointState state,
        double[] variables
    )
    {
        Mark = mark;
        Basis = basis;
        this.state = state;
        this.variables = variables;
        places = PlacesIn(program);
    }

    public ProgramMark Mark { get; }

    public BasisState? Basis { get; }

    public int StructuredBlocks => state.StructuredBlocks;

    /// <summary>
    /// A block that both have keeps its point and metric. Any other starts at its value, with no dual.
    /// </summary>
    public BoundaryPointState In(SemidefiniteProgram program)
    {
        Place[] wanted = PlacesIn(program);
        if (wanted.SequenceEqual(places) && (program.Structured?.Blocks.Length ?? 0) == StructuredBlocks)
            return state;

        var point = new double[BlockStack.PaddedLength(program.PackedLength)];
        var metrics = new MetricState[wanted.Length];
        for (int k = 0; k < wanted.Length; k++)
        {
            Span<double> part = program.Part(point, k);
            int own = Array.FindIndex(places, wanted[k].IsSameBlock);
            if (own < 0)
                program.Blocks[k].Entries.Multiply(variables, part);
            else
                state.Point.AsSpan(places[own].Offset, part.Length).CopyTo(part);
            metrics[k] = own < 0 ? MetricState.Identity(wanted[k].Size) : state.Metrics[own];
        }

        return new(point, metrics) { LowRank = program.Structured is null ? null : new(variables, []) };
    }

    private static Place[] PlacesIn(SemidefiniteProgram program) =>
        [.. program.Blocks.Select((block, k) => new Place(block.Name, block.Size, program.Offsets[k]))];

    private sealed record Place(string Name, int Size, int Offset)
    {
        public bool IsSameBlock(Place other) => other.Name == Name && other.Size == Size;
    }
}
