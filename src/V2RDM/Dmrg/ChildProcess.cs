using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace V2RDM.Dmrg;

/// <summary>
/// Another program, in a temporary folder of its own. Both end with this object, and also with this process, however
/// that dies. The program is started directly, and never through a shell.
/// </summary>
/// <param name="isComplaint">
/// Whether a line of its standard error means that it has failed, though it may go on.
/// </param>
internal sealed partial class ChildProcess(Predicate<string> isComplaint) : IDisposable
{
    private const int LongestLine = 400;
    private const int MostLinesAhead = 1000;

    /// <summary>
    /// Waits for a process number and then for a second line. If its input ends first, this process has died. It runs
    /// in the folder, and its text is fixed.
    /// </summary>
    private const string Watchdog = """
        trap '' INT TERM HUP
        read -r child && read -r done && exit
        [ -z "$child" ] || kill -9 "$child"
        command -p sleep 1
        command -p rm -rf -- "$(pwd -P)"
        """;

    private readonly BlockingCollection<string> lines = new(MostLinesAhead);
    private readonly CancellationTokenSource ending = new();
    private readonly List<Thread> readers = [];
    private Process? watchdog;
    private Process? child;
    private volatile string? complaint;
    private volatile string? lastWords;

    public string Folder { get; } = Directory.CreateTempSubdirectory("v2rdm-dmrg-").FullName;

    /// <summary>The first line of its standard error that is a complaint.</summary>
    public string? Complaint => complaint;

    /// <summary>The last line of its standard error that is not blank.</summary>
    public string? LastWords => lastWords;

    /// <summary>Null while it runs, or has lines left to take.</summary>
    public int? ExitCode => lines.IsCompleted && child!.HasExited ? child.ExitCode : null;

    public long MemoryBytes => Measure(process => process.WorkingSet64);

    /// <summary>The processor time that it has used.</summary>
    public TimeSpan Work => Measure(process => process.TotalProcessorTime);

    /// <exception cref="Win32Exception">It cannot be started.</exception>
    public void Start(string program, string argument, Dictionary<string, string> variables)
    {
        if (!OperatingSystem.IsWindows())
            watchdog = Process.Start(Redirected("/bin/sh", "-c", Watchdog));
        ProcessStartInfo start = Redirected(program, argument);
        foreach ((string name, string value) in variables)
            start.Environment[name] = value;
        child = Process.Start(start)!;

        // Should this process die just before the next line, the child ends at its first output, on the broken pipe.
        watchdog?.StandardInput.WriteLine(child.Id.ToString(CultureInfo.InvariantCulture));
        child.StandardInput.Close();
        Read(child.StandardOutput, line => lines.Add(line, ending.Token), lines.CompleteAdding);
        Read(child.StandardError, Complain, () => { });
    }

    /// <summary>The next line of its standard output; null if none comes in time.</summary>
    public string? NextLine(TimeSpan patience)
    {
        if (lines.TryTake(out string? line, patience))
            return line;
        if (lines.IsCompleted)
            child!.WaitForExit(patience);
        return null;
    }

    /// <summary>SIGSTOP. Windows has no such signal, so there it goes on beside the others.</summary>
    public void Pause() => Signal(OperatingSystem.IsLinux() ? 19 : 17);

    /// <summary>SIGCONT.</summary>
    public void Resume() => Signal(OperatingSystem.IsLinux() ? 18 : 19);

    /// <summary>Ends it, and waits for the rest of its complaints.</summary>
    public void Stop()
    {
        ending.Cancel();
        child?.Kill(entireProcessTree: true);
        child?.WaitForExit(TimeSpan.FromSeconds(5));
        readers.ForEach(reader => reader.Join(TimeSpan.FromSeconds(1)));
    }

    public void Dispose()
    {
        Stop();
        try
        {
            Directory.Delete(Folder, recursive: true);
            watchdog?.StandardInput.Write("\ndone\n");
            watchdog?.StandardInput.Close();
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // Someone else has removed the folder, or ended the watchdog.
            watchdog?.Kill();
        }

        watchdog?.WaitForExit(TimeSpan.FromSeconds(1));
        watchdog?.Dispose();
        child?.Dispose();
        if (readers.Exists(reader => reader.IsAlive))
            return;
        lines.Dispose();
        ending.Dispose();
    }

    private ProcessStartInfo Redirected(string program, params string[] arguments) =>
        new(program, arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    /// <summary>Zero once it has ended.</summary>
    private T Measure<T>(Func<Process, T> measure)
        where T : struct
    {
        child!.Refresh();
        try
        {
            return measure(child);
        }
        catch (Exception problem) when (problem is InvalidOperationException or Win32Exception)
        {
            return default;
        }
    }

    private void Complain(string line)
    {
        if (isComplaint(line))
            complaint ??= line;
        if (!string.IsNullOrWhiteSpace(line))
            lastWords = line;
    }

    /// <summary>Passes on whole lines, cut to a length, from a thread of its own.</summary>
    private void Read(StreamReader stream, Action<string> take, Action end)
    {
        void ReadAll()
        {
            var line = new StringBuilder();
            try
            {
                for (int next = stream.Read(); next >= 0; next = stream.Read())
                {
                    if (next == '\n')
                    {
                        take(line.ToString());
                        line.Clear();
                    }
                    else if (line.Length < LongestLine && !char.IsControl((char)next))
                    {
                        line.Append((char)next);
                    }
                }
            }
            catch (Exception problem)
                when (problem is OperationCanceledException or IOException or ObjectDisposedException)
            {
                // It has been stopped.
            }

            end();
        }

        readers.Add(new Thread(ReadAll) { IsBackground = true });
        readers[^1].Start();
    }

    private void Signal(int number)
    {
        // One that has just ended is found to have done so at its next line.
        if (!OperatingSystem.IsWindows() && !child!.HasExited)
            _ = SendSignal(child.Id, number);
    }

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int SendSignal(int process, int number);
}
