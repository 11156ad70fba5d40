namespace V2RDM.Sdp;

/// <summary>A program of dense blocks that has only the one form in which it is given.</summary>
internal sealed class PlainProgram(SemidefiniteProgram program) : IProgramSource<PlainProgram>, IProgramForm
{
    public ProgramShape Shape { get; } = ProgramShape.Of(program);

    public ProgramMark Mark { get; } = new VariableCount(program.VariableCount);

    public bool StartsFromRelaxation => false;

    public IChangeOfBasis? Basis => null;

    public bool SuggestsAlternative => false;

    public bool IsLike(ProgramMark other) => other == Mark;

    public PlainProgram Build(int structured, BasisState? basis) => this;

    public IProgramSource<PlainProgram>? Relaxation() => null;

    public IProgramSource<PlainProgram>? Alternative() => null;

    public SemidefiniteProgram Program() => program;

    public BasisState? SaveBasis() => null;

    private sealed record VariableCount(int Count) : ProgramMark;
}
