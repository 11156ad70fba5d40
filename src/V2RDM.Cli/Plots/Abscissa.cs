using System.Globalization;
using System.Text.RegularExpressions;
using OxyPlot.Axes;

namespace V2RDM.Cli;

/// <summary>The horizontal axis of a curve.</summary>
/// <param name="Place">Where a run lies on it.</param>
/// <param name="NewAxis">Makes the axis, once for each panel.</param>
internal sealed partial record Abscissa(Func<RunRecord, double> Place, Func<Axis> NewAxis)
{
    /// <summary>What a curve's name needs beside its theory and state: the parameters that are not on the axis.</summary>
    public Func<RunRecord, string> Family { get; private init; } = _ => "";

    /// <summary>Up to so many inputs are named on the axis; more are numbered.</summary>
    private const int MostNamed = 6;

    /// <summary>
    /// A parameter of a lattice; N, if only that differs; or the one number in which the inputs' names differ, such as a bond length; or else
    /// their order.
    /// </summary>
    public static Abscissa For(List<RunRecord> runs)
    {
        if (runs.TrueForAll(run => run.Lattice is not null))
            return ByParameter(runs);
        if (runs[0].Electrons is not null && runs.DistinctBy(run => run.Input).Count() == 1)
            return new(run => run.Electrons!.Value, () => Figure.Linear("electrons"));
        List<string> labels = [.. runs.Select(run => run.Label).Distinct()];
        return ByNumberInName(labels) ?? ByOrder(labels);
    }

    /// <summary>The first of U, t2, V and N that varies. The others that do tell the curves apart.</summary>
    private static Abscissa ByParameter(List<RunRecord> runs)
    {
        (string Name, Func<RunRecord, double?> Value)[] parameters =
        [
            ("U", run => run.U),
            ("t2", run => run.Lattice!.T2),
            ("V", run => run.Lattice!.V),
            ("N", run => run.Electrons),
        ];
        var varying = Array.FindAll(parameters, parameter => runs.DistinctBy(parameter.Value).Count() > 1);
        (string name, Func<RunRecord, double?> value) = varying.FirstOrDefault(parameters[0]);
        string title = name == "N" ? "electrons" : runs[0].Units.Heading(name);
        string Family(RunRecord run) =>
            string.Concat(
                varying.Skip(1).Select(other => FormattableString.Invariant($" {other.Name}={other.Value(run)}"))
            );
        return new(run => value(run)!.Value, () => Figure.Linear(title)) { Family = Family };
    }

    private static Abscissa? ByNumberInName(List<string> labels)
    {
        // Splitting keeps the numbers, at the odd places.
        List<string[]> parts = labels.ConvertAll(label => Numbers().Split(label));
        string[] first = parts[0];
        bool Differs(int k) => parts.Exists(own => own.Length != first.Length || own[k] != first[k]);
        int[] differing = [.. Enumerable.Range(0, first.Length).Where(Differs)];
        if (differing is not [int at] || at % 2 == 0)
            return null;

        string pattern = Path.GetFileName(string.Concat(first.Select((part, k) => k == at ? "[x]" : part)));
        double Place(RunRecord run) => double.Parse(parts[labels.IndexOf(run.Label)][at], CultureInfo.InvariantCulture);
        return new(Place, () => Figure.Linear("x in " + Figure.Literal(pattern)));
    }

    private static Abscissa ByOrder(List<string> labels)
    {
        string[] names = [.. labels.Select(label => Figure.Literal(Path.GetFileNameWithoutExtension(label)))];
        if (labels.Count > MostNamed)
            names = Figure.Numbers(labels.Count);
        return new(run => labels.IndexOf(run.Label), () => Figure.Named(names, "input"));
    }

    [GeneratedRegex("([0-9]+(?:\\.[0-9]+)?)")]
    private static partial Regex Numbers();
}
