using PureHDF;
using V2RDM.Calculations;

namespace V2RDM.Formats;

/// <summary>
/// A checkpoint in an HDF5 file, replaced atomically. One of another problem is refused and left as it is.
/// </summary>
/// <param name="path">The file. It need not exist.</param>
/// <param name="warn">Told when a save fails, which does not end the calculation.</param>
public sealed class CheckpointFile(string path, Action<string>? warn = null) : Checkpoint
{
    private const string Format = "v2rdm-checkpoint";
    private const int Version = 1;

    internal override string? Problem() =>
        Exists() ? Hdf5.Read(path, Format, Version, root => root.Text("problem")) : null;

    internal override SavedRun? Load(string problem) =>
        Exists() ? Hdf5.Read(path, Format, Version, root => Read(root, problem)) : null;

    internal override void Save(string problem, SavedRun run)
    {
        // Each array follows its length, so that no dataset is empty.
        var state = new H5Group();
        foreach ((string name, double[] values) in CheckpointLayout.Write(run))
            state[name] = StoredArray.Of([values.Length, .. values], values.Length + 1);
        var file = new H5Group { ["state"] = state, Attributes = { ["problem"] = problem } };
        try
        {
            Hdf5.Write(path, Format, Version, file);
        }
        catch (InputException failure)
        {
            warn?.Invoke(failure.Message + " The calculation goes on, and any earlier checkpoint is kept.");
        }
    }

    private bool Exists()
    {
        OutputFile.Check(path);
        if (OutputFile.IsStream(path))
            throw new InputException($"{path}: a checkpoint is replaced and read back; name a regular file.");
        return SystemPath.IsFile(path);
    }

    private static SavedRun Read(StoredGroup root, string problem)
    {
        if (root.Text("problem") != problem || root.Group("state") is not { } state)
        {
            throw root.Error(
                $"this checkpoint is of another problem, and is left as it is; name another file, or delete it"
            );
        }

        double[] WithoutLength(string name) => state.Reals(name, state.Side(name))[1..];
        return CheckpointLayout.Read(state.Names.ToDictionary(name => name, WithoutLength));
    }
}
