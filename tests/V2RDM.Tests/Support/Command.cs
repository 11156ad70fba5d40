using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using V2RDM.Cli;

namespace V2RDM.Tests;

/// <summary>The outcome of one command line.</summary>
internal sealed record Command(int Code, string Output, string Error)
{
    public JsonNode[] Lines =>
        [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];

    /// <summary>Runs in this process. Words are split at spaces, and each % stands for the next of the paths.</summary>
    public static Command Run(string words, params string[] paths) => RunWith(null, [], words, paths);

    public static Command RunWith(
        Dictionary<string, string>? variables,
        byte[] input,
        string words,
        params string[] paths
    )
    {
        StringWriter output = new(CultureInfo.InvariantCulture);
        StringWriter error = new(CultureInfo.InvariantCulture);
        using var terminal = new Terminal(output, error, () => new MemoryStream(input))
        {
            Variable = name => variables?.GetValueOrDefault(name),
        };
        return new((int)CommandLine.Run(Split(words, paths), terminal), output.ToString(), error.ToString());
    }

    /// <summary>Runs a line of bash in a folder, with the program as the command v2rdm.</summary>
    public static Command Shell(string folder, string line)
    {
        string script = $"v2rdm() {{ dotnet '{typeof(Terminal).Assembly.Location}' \"$@\"; }}; {line}";
        var start = new ProcessStartInfo("bash", ["-c", script])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start)!;
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new(process.ExitCode, output, error.Result);
    }

    /// <summary>Runs in this process, as on a screen of 80 columns.</summary>
    public static Command OnScreen(string words, params string[] paths)
    {
        StringWriter output = new(CultureInfo.InvariantCulture);
        using var terminal = new Terminal(output, TextWriter.Null, () => Stream.Null) { OutputIsScreen = true };
        int code = (int)CommandLine.Run(Split(words, paths), terminal);
        return new(code, Regex.Replace(output.ToString(), "\u001b\\[[0-9;]*m", ""), "");
    }

    /// <summary>Starts the program as a process of its own.</summary>
    public static Process Start(string words, params string[] paths)
    {
        // A shell's background job ignores SIGINT, and so would the tool if the tests were one.
        string[] launcher = OperatingSystem.IsLinux() ? ["env", "--default-signal=INT"] : [];
        string[] command = [.. launcher, "dotnet", typeof(Terminal).Assembly.Location, .. Split(words, paths)];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        return Process.Start(start)!;
    }

    private static string[] Split(string words, string[] paths)
    {
        var remaining = new Queue<string>(paths);
        string[] parts = words.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return Array.ConvertAll(parts, word => word == "%" ? remaining.Dequeue() : word);
    }
}
