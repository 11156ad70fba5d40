namespace V2RDM.Tests;

/// <summary>A temporary folder.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("v2rdm-test-").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}

/// <summary>Progress that is reported at once, on the calling thread.</summary>
internal sealed class Observer(Action<Iterate> report) : IProgress<Iterate>
{
    public void Report(Iterate value) => report(value);

    /// <summary>Cancels after so many reports.</summary>
    public static Observer Cancelling(CancellationTokenSource source, int reports)
    {
        int seen = 0;
        void Count(Iterate step)
        {
            seen++;
            if (seen == reports)
                source.Cancel();
        }

        return new(Count);
    }
}
