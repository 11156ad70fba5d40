using PureHDF;
using V2RDM.Calculations;

namespace V2RDM.Formats;

/// <summary>A checkpoint in an HDF5 file, replaced atomically. One of another problem is refused and left as it is.</summary>
/// <param name="path">The file. It need not exist.</param>
/// <param name="warn">Told when a save fails, which does not end the calculation.</param>
public sealed class CheckpointFile(string path, Action<string>? warn = null) : Checkpoint
{
    private const string Format = "v2rdm-checkpoint";
    private const int Version = 1;

    internal override Dictionary<string, double[]>? Load(string problem)
    {
        OutputFile.Check(path);
        return !File.Exists(path)
            ? null
            : Hdf5.Read(path, Format, Version, root =>
                root.Text("problem") == problem && root.Group("state") is { } state
                    ? state.Names.ToDictionary(name => name, name => state.Reals(name, state.Side(name))[1..])
                    : throw root.Error(
                        $"this checkpoint is of another problem, and is left as it is; name another file, or delete it"
                    )
            );
    }

    internal override void Save(string problem, Dictionary<string, double[]> arrays)
    {
        // Each array follows its length, so that no dataset is empty.
        var state = new H5Group();
        foreach ((string name, double[] values) in arrays)
            state[name] = Hdf5.Dataset([values.Length, .. values], values.Length + 1);
        try
        {
            Hdf5.Write(path, Format, Version, new H5File { ["state"] = state, Attributes = { ["problem"] = problem } });
        }
        catch (InputException failure)
        {
            warn?.Invoke(failure.Message + " The calculation goes on, and any earlier checkpoint is kept.");
        }
    }
}
