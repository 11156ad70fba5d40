using System.CommandLine;
using V2RDM.Hamiltonians;
using static System.FormattableString;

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
    private readonly Option<string> t = command.AddValue("--t", "T", "Its hopping [1].");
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
    private readonly Option<string> boundary = command.AddValue(
        "--boundary",
        "B,...",
        "periodic, antiperiodic or open: one for all directions, or one for each [periodic]."
    );
    private readonly Option<bool> open = command.AddFlag("--open", "The same as --boundary open.");

    /// <summary>Refuses its options if there is no lattice.</summary>
    public bool AreGiven(ParseResult parsed)
    {
        parsed.RequireFor(hubbard, u, t, t2, v, boundary, open);
        return parsed.Has(hubbard);
    }

    /// <summary>How many <see cref="Problems"/> there are.</summary>
    public double CountProblems(ParseResult parsed) =>
        new[] { t2, v, u }.Aggregate(1.0, (count, option) => count * (parsed.Series(option)?.Length ?? 1));

    /// <summary>One for each t2, V and U, of which the last runs fastest.</summary>
    public List<Problem> Problems(ParseResult parsed, int? electrons)
    {
        string size = parsed.GetValue(hubbard)!;
        int Length(string text) =>
            int.TryParse(text, out int length)
                ? length
                : throw Values.Expected(hubbard, size, "a size such as 6 or 4x4");
        int[] lengths = Array.ConvertAll(size.Split('x', 'X'), Length);
        if (parsed.Series(u) is not { } repulsions)
            throw new UsageException("--hubbard needs the on-site repulsion; add --u, such as --u 4.");
        var plain = new HubbardLattice(lengths, 0)
        {
            T = parsed.Number(t) ?? 1,
            Boundaries = Boundaries(parsed, lengths.Length),
        };

        List<Problem> problems = [];
        foreach (double diagonal in parsed.Series(t2) ?? [0])
        {
            foreach (double neighbours in parsed.Series(v) ?? [0])
            {
                foreach (double repulsion in repulsions)
                {
                    var lattice = new Lattice(
                        plain with
                        {
                            U = repulsion,
                            T2 = diagonal,
                            V = neighbours,
                        },
                        parsed.Has(t2),
                        parsed.Has(v)
                    );
                    Loaded Load() => new(lattice.Model.ToHamiltonian(electrons), Describe(lattice.Model));
                    problems.Add(new($"hubbard {string.Join('x', lengths)}", repulsion, Load) { Lattice = lattice });
                }
            }
        }

        return problems;
    }

    private static string Describe(HubbardLattice model)
    {
        string BoundaryOf(int length, int direction)
        {
            Boundary asked = model.Boundaries[direction % model.Boundaries.Count];
            if (length > 2 || asked == Boundary.Open)
                return Names.Of(asked);
            return length == 2 ? "open (two sites)" : "open (one site)";
        }

        string[] kinds = [.. model.Lengths.Select(BoundaryOf)];
        bool isOneForAll = model.Boundaries.Count == 1 && kinds.Distinct().Count() == 1;
        string boundaries = isOneForAll ? kinds[0] : string.Join(" x ", kinds);
        string diagonal = model.T2 == 0 ? "" : Invariant($", t2 = {model.T2}");
        string neighbours = model.V == 0 ? "" : Invariant($", V = {model.V}");
        return Invariant($"{boundaries}, U = {model.U}, t = {model.T}{diagonal}{neighbours}");
    }

    private Boundary[] Boundaries(ParseResult parsed, int directions)
    {
        if (parsed.List(boundary) is not { } names)
            return [parsed.GetValue(open) ? Boundary.Open : Boundary.Periodic];
        Boundary Parse(string name) =>
            Names.Parse<Boundary>(name) ?? throw Values.Expected(boundary, name, "periodic, antiperiodic or open");
        Boundary[] given = Array.ConvertAll(names, Parse);
        if (parsed.GetValue(open) && Array.Exists(given, kind => kind != Boundary.Open))
            throw new UsageException("--open opens every direction, which conflicts with --boundary; leave one out.");
        if (given.Length != 1 && given.Length != directions)
        {
            string counts = Invariant($"--boundary names {given.Length} boundaries, but the lattice has {directions}");
            throw new UsageException($"{counts} directions; give one for all, or one for each.");
        }

        return given;
    }
}
