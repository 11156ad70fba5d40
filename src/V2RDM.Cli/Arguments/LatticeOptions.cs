using System.CommandLine;
using System.Text.Json.Nodes;
using V2RDM.Engine;

namespace V2RDM.Cli;

/// <summary>The options of the Hubbard model.</summary>
internal sealed class LatticeOptions(Command command)
{
    private readonly Option<string> hubbard = command.AddValue(
        "--hubbard",
        "6|4x4",
        "A Hubbard lattice in place of a file."
    );
    private readonly Option<string> u = command.AddValue(
        "--u",
        "U,...",
        "Its on-site repulsion: values, or FROM:TO:STEP."
    );
    private readonly Option<string> t = command.AddNumber("--t", "T", "Its hopping [1].");
    private readonly Option<string> t2 = command.AddValue(
        "--t2",
        "T,...",
        "Its diagonal hopping; in a chain, to second neighbours [0]."
    );
    private readonly Option<string> v = command.AddValue(
        "--v",
        "V,...",
        "Its repulsion between nearest neighbours [0]."
    );
    private readonly Option<string> boundary = command.AddRead(
        "--boundary",
        "B,...",
        "periodic, antiperiodic or open: one for all directions, or one for each [periodic].",
        (_, text) => Json.Array(Values.Parts(text), kind => kind)
    );
    private readonly Option<bool> open = command.AddSwitch("--open", "The same as --boundary open.", "periodic", false);

    /// <summary>Those that may have several values, of which the last runs fastest.</summary>
    private Option<string>[] Axes => [t2, v, u];

    /// <summary>Refuses its options if there is no lattice.</summary>
    public bool AreGiven(ParseResult parsed)
    {
        parsed.RequireFor(hubbard, u, t, t2, v, boundary, open);
        return parsed.Has(hubbard);
    }

    /// <summary>How many <see cref="Problems"/> there are.</summary>
    public double CountProblems(ParseResult parsed) =>
        Axes.Aggregate(1.0, (count, option) => count * (parsed.Series(option)?.Length ?? 1));

    public IEnumerable<Problem> Problems(ParseResult parsed, CommandRequest request)
    {
        string size = parsed.GetValue(hubbard)!;
        int Length(string text) =>
            int.TryParse(text, out int length)
                ? length
                : throw Values.Expected(hubbard, size, "a size such as 6 or 4x4");
        int[] lengths = Array.ConvertAll(size.Split('x', 'X'), Length);
        if (!parsed.Has(u))
            throw new UsageException("--hubbard needs the on-site repulsion; add --u, such as --u 4.");

        JsonArray shape = Json.Array(lengths, length => (double)length);
        IEnumerable<CommandRequest> points = [request.With("source", "hubbard").With("shape", shape)];
        foreach (Option<string> axis in Axes)
        {
            JsonNode[]? choices = parsed.Series(axis)?.Select(value => (JsonNode)value).ToArray();
            points = points.SelectMany(point => point.WithEach(RequestOption.KeyOf(axis), choices));
        }

        Problem ProblemAt(CommandRequest point)
        {
            var lattice = new Lattice(LatticeRequest.Read(point), parsed.Has(t2), parsed.Has(v));
            string name = $"hubbard {string.Join('x', lengths)}";
            return new(name, lattice.Model.U, () => ProblemRequest.Load(point)) { Lattice = lattice };
        }

        return points.Select(ProblemAt);
    }
}
