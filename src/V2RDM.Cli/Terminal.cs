using Spectre.Console;

namespace V2RDM.Cli;

/// <summary>The program's streams, and its interruption.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, Func<Stream> openInput) : IDisposable
{
    private const int UsualWidth = 80;
    private const int LeastWidth = 40;

    private readonly CancellationTokenSource interruption = new();
    private readonly HashSet<string> said = [];
    private volatile bool working;

    public TextWriter Output => output;

    public TextWriter Error => error;

    public bool OutputIsScreen { get; init; }

    public bool ErrorIsScreen { get; init; }

    public Func<int> ScreenWidth { get; init; } = () => UsualWidth;

    /// <summary>The columns that standard output has. A file or a pipe has any number.</summary>
    public int Width => OutputIsScreen ? Columns : int.MaxValue;

    /// <summary>Those of the screen. One that does not know its width says zero.</summary>
    public int Columns => ScreenWidth() is var known and > 0 ? Math.Max(known, LeastWidth) : UsualWidth;

    public bool IsInterrupted => interruption.IsCancellationRequested;

    /// <summary>Whether a file that was asked for could not be written.</summary>
    public bool LostOutput { get; private set; }

    public Func<string, string?> Variable { get; init; } = Environment.GetEnvironmentVariable;

    /// <summary>A user's text with its control characters made harmless.</summary>
    public static string Plain(string text) => string.Concat(text.Select(c => char.IsControl(c) ? '?' : c));

    public Stream OpenInput() => openInput();

    /// <summary>Writes running text to standard output.</summary>
    public void Say(string text)
    {
        foreach (string line in Wrapping.Lines(text, Width))
            output.WriteLine(line);
    }

    /// <summary>Writes to standard error, unless the same was written before.</summary>
    public void Note(string message)
    {
        if (said.Add(message))
            Complain(message);
    }

    public void Warn(string message) => Note("warning: " + message);

    public void Fail(string message) => Complain("error: " + message);

    /// <summary>Writes a file. If that fails the rest of the output still comes, and the exit code tells.</summary>
    public bool TryWrite(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (Exception problem) when (Failure.Of(problem) is { Code: ExitCode.BadInput } failure)
        {
            Fail(failure.Message);
            LostOutput = true;
            return false;
        }
    }

    /// <summary>Runs work that winds up by itself when interrupted.</summary>
    public T Interruptible<T>(Func<CancellationToken, T> work)
    {
        working = true;
        return work(interruption.Token);
    }

    /// <summary>
    /// Asks the work to wind up. False if none has begun or it was asked before: then the process should just end.
    /// </summary>
    public bool TryInterrupt()
    {
        if (!working || IsInterrupted)
            return false;
        interruption.Cancel();
        return true;
    }

    /// <summary>Tables and colour for one of the streams; plain and unwrapped if it is no screen.</summary>
    public IAnsiConsole Rich(bool forError = false)
    {
        bool screen = forError ? ErrorIsScreen : OutputIsScreen;
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(forError ? error : output),
                Ansi = screen ? AnsiSupport.Detect : AnsiSupport.No,
                ColorSystem = screen ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
                Interactive = screen ? InteractionSupport.Yes : InteractionSupport.No,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        if (!screen)
            console.Profile.Width = 1000;
        return console;
    }

    public void Dispose() => interruption.Dispose();

    private void Complain(string message)
    {
        foreach (string line in Wrapping.Lines(Plain(message), ErrorIsScreen ? Columns : int.MaxValue))
            error.WriteLine(line);
    }
}
