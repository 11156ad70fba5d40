namespace V2RDM.Sdp;

/// <summary>
/// The door of this layer. The choice of method, the fall-backs when one stalls, and the starts all lie behind it.
/// </summary>
internal static class SdpSolver
{
    /// <summary>Solves a program that is only built once it is known in which form it is needed.</summary>
    /// <param name="program">The program.</param>
    /// <param name="goal">The tolerance, and where the bounds go.</param>
    /// <param name="settings">The settings.</param>
    /// <param name="context">The limits and the threads.</param>
    /// <param name="start">From an earlier solution. It is passed over if the program finds it unlike itself.</param>
    /// <param name="journal">Where the run keeps its state, and resumes from.</param>
    public static SdpSolution<TForm> Solve<TForm>(
        IProgramSource<TForm> program,
        Goal goal,
        SolverSettings settings,
        RunContext context,
        Start? start = null,
        ISolverJournal? journal = null
    )
        where TForm : IProgramForm => new SolverRun<TForm>(program, goal, settings, context, start, journal).Run();

    /// <summary>The same for a program that is given as it stands.</summary>
    public static SdpSolution<PlainProgram> Solve(
        SemidefiniteProgram program,
        Goal goal,
        SolverSettings settings,
        RunContext context,
        Start? start = null
    ) => Solve(new PlainProgram(program), goal, settings, context, start, journal: null);
}
