using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using V2RDM.Hamiltonians;

namespace V2RDM.Dmrg;

/// <summary>
/// One run of CheMPS2 (Wouters and others). Each step of a sweep prints Davidson's Ritz value for two sites, before any
/// noise or truncation. That is the expectation value of a state of exactly the spin and the electrons asked for.
/// </summary>
internal sealed partial class Chemps2 : IDisposable
{
    public const string Variable = "V2RDM_CHEMPS2";
    private const string Name = "chemps2";

    /// <summary>
    /// It hangs if it gives no sign of life for so many seconds, and for so many times its longest step. That sign is
    /// an energy; but in the set-up, whose time grows as n⁴, any use of the processor.
    /// </summary>
    private const double LeastSilence = 30;
    private const double SilentSteps = 20;

    private const double MemoryShare = 0.5;
    private const double LeastFreeBytes = 200e6;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<double> sweeps = [];
    private int[] schedule = [];
    private ChildProcess? process;
    private double? inSweep;
    private double lastSignOfLife;
    private TimeSpan setUpWork;
    private double longestStep;
    private double lastCheck;

    /// <summary>What the program's 1 stands for.</summary>
    public double EnergyUnit { get; private set; } = 1;

    /// <summary>The lowest energy of each finished sweep, without the constant.</summary>
    public IReadOnlyList<double> Sweeps => sweeps;

    /// <summary>The lowest of all steps; null if there has been none.</summary>
    public double? Lowest => sweeps.Cast<double?>().Append(inSweep).Min();

    /// <summary>The states that the newest sweep with an energy may keep.</summary>
    public int States
    {
        get
        {
            int newestSweep = inSweep is null ? sweeps.Count - 1 : sweeps.Count;
            return schedule.ElementAtOrDefault(newestSweep / 2);
        }
    }

    public bool HasBegun { get; private set; }

    public bool IsRunning { get; private set; }

    /// <summary>What went wrong, as a clause.</summary>
    public string? Failure { get; private set; }

    /// <summary>The program that the variable names, or else the one on PATH; null if that does not exist.</summary>
    /// <param name="named">What stands in for the variable, if anything.</param>
    public static string? Find(string? named = null)
    {
        named ??= Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } given ? given : Name;
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(
            Path.PathSeparator,
            StringSplitOptions.RemoveEmptyEntries
        );
        IEnumerable<string> places = named == Path.GetFileName(named) ? folders : [""];

        // The program starts in another folder. Its path is joined and not shortened, since it may hold links.
        return places
            .Select(place => Path.Combine(Environment.CurrentDirectory, place, named))
            .SelectMany(path => FileNames(path, OperatingSystem.IsWindows()))
            .FirstOrDefault(IsProgram);
    }

    /// <summary>The files that a command may stand for.</summary>
    public static string[] FileNames(string command, bool onWindows) =>
        onWindows ? [command + ".exe", command] : [command];

    /// <summary>Whether the program can treat a problem. It needs some orbitals to sweep over.</summary>
    public static bool Takes(Hamiltonian hamiltonian) =>
        hamiltonian is { HasRealRestrictedOrbitals: true, Orbitals: >= 4, Electrons: >= 2 }
        && hamiltonian.Electrons <= hamiltonian.Modes - 2;

    public void Start(string program, Chain chain, int threads)
    {
        HasBegun = true;
        schedule = Chemps2Input.ScheduleFor(chain);

        // Its own threads each call BLAS, which must not add more.
        var variables = new Dictionary<string, string>
        {
            ["OMP_NUM_THREADS"] = threads.ToString(CultureInfo.InvariantCulture),
            ["OMP_MAX_ACTIVE_LEVELS"] = "1",
            ["OPENBLAS_NUM_THREADS"] = "1",
            ["MKL_NUM_THREADS"] = "1",
            ["BLIS_NUM_THREADS"] = "1",
            ["HDF5_USE_FILE_LOCKING"] = "FALSE",
        };
        try
        {
            EnergyUnit = chain.EnergyUnit;
            process = new ChildProcess(IsFailureOfFile);
            Chemps2Input.Write(process.Folder, chain);
            process.Start(program, $"--file={Chemps2Input.SettingsName}", variables);
            IsRunning = true;
            clock.Restart();
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or Win32Exception)
        {
            Failure = $"could not be started ({problem.Message.TrimEnd('.')})";
        }
    }

    /// <summary>The wait does not count as silence.</summary>
    public void Pause()
    {
        if (IsRunning)
            process!.Pause();
        clock.Stop();
    }

    public void Resume()
    {
        if (IsRunning)
            process!.Resume();
        clock.Start();
    }

    /// <summary>Waits a moment for its next line, and sees that it is well. True if that gave an energy.</summary>
    public bool Listen()
    {
        string line = process!.NextLine(Poll) ?? "";
        if (process.Complaint is not null)
            Stop();
        else if (StepLine().Match(line) is { Success: true } step)
            return TakeStep(step.Groups["energy"].Value);
        else if (EndOfSweepLine().IsMatch(line))
            return EndSweep();
        else if (process.ExitCode is { } code)
            StopAfterExit(code);
        else if (Hangs())
            Stop("gave no further energy, and was ended");
        return false;
    }

    /// <summary>
    /// It goes on after a failed write, and then reads nonsense. So a complaint voids the unfinished sweep.
    /// </summary>
    public void Stop(string? failure = null)
    {
        if (!IsRunning)
            return;
        IsRunning = false;
        process!.Stop();
        Failure = failure;
        if (process.Complaint is not { } complaint)
            return;
        inSweep = null;
        Failure = $"reported an error, perhaps a full disk ({complaint.Trim()})";
    }

    public void Dispose() => process?.Dispose();

    private static bool IsProgram(string path) =>
        File.Exists(path)
        && (OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & UnixFileMode.UserExecute) != 0);

    /// <summary>libhdf5 begins each report of an error so. Every other failure ends the program.</summary>
    private static bool IsFailureOfFile(string line) => line.StartsWith("HDF5-DIAG", StringComparison.Ordinal);

    [GeneratedRegex(@"^Energy at sites \(\d+, \d+\) is (?<energy>\S+) *$")]
    private static partial Regex StepLine();

    /// <summary>Its number is not read: it starts from 1e8, and stays there if all energies are higher.</summary>
    [GeneratedRegex(@"^\*\*\* +Minimum energy +=")]
    private static partial Regex EndOfSweepLine();

    private bool TakeStep(string printed)
    {
        if (!double.TryParse(printed, CultureInfo.InvariantCulture, out double value) || !double.IsFinite(value))
        {
            Stop($"printed '{printed}' for an energy");
            return false;
        }

        double now = clock.Elapsed.TotalSeconds;
        longestStep = Math.Max(longestStep, now - lastSignOfLife);
        lastSignOfLife = now;
        double energy = value * EnergyUnit;
        inSweep = Math.Min(inSweep ?? energy, energy);
        CheckRoom(now);
        return true;
    }

    private bool EndSweep()
    {
        if (inSweep is not { } lowest)
            return false;
        sweeps.Add(lowest);
        inSweep = null;
        if (sweeps.Count == 2 * schedule.Length)
            Stop();
        return true;
    }

    private void StopAfterExit(int code)
    {
        Stop();
        if (Failure is not null || (code == 0 && Lowest is not null))
            return;
        string outcome = Lowest is null ? " and gave no energy" : "";
        string reason = process!.LastWords is { } words ? $" ({words.Trim()})" : "";
        Failure = FormattableString.Invariant($"ended with code {code}{outcome}{reason}");
    }

    private bool Hangs()
    {
        double now = clock.Elapsed.TotalSeconds;
        if (Lowest is null && process!.Work is var work && work > setUpWork)
        {
            setUpWork = work;
            lastSignOfLife = now;
            CheckRoom(now);
        }

        return now > lastSignOfLife + Math.Max(LeastSilence, SilentSteps * longestStep);
    }

    /// <summary>At most once a second.</summary>
    private void CheckRoom(double now)
    {
        if (now < lastCheck + 1)
            return;
        lastCheck = now;
        if (process!.MemoryBytes > MemoryShare * MemoryBudget.Available)
            Stop("was ended before it could fill the memory");
        else if (Directory.Exists(process.Folder) && new DriveInfo(process.Folder).AvailableFreeSpace < LeastFreeBytes)
            Stop("was ended before it could fill the disk of TMPDIR");
    }
}
