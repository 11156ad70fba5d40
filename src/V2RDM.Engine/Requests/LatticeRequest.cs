using System.Text.Json.Nodes;
using V2RDM.Formats;
using V2RDM.Hamiltonians;
using static System.FormattableString;

namespace V2RDM.Engine;

/// <summary>The Hubbard model that a request names.</summary>
internal static class LatticeRequest
{
    public static HubbardLattice Read(Request request)
    {
        int[] lengths = request["shape"] is JsonArray ? request.Integers("shape")! : [request.Integer("shape") ?? 0];
        double u = request.Number("u") ?? throw request.Wrong("u", "the repulsion");
        return new(lengths, u)
        {
            T = request.Number("t") ?? 1,
            T2 = request.Number("t2") ?? 0,
            V = request.Number("v") ?? 0,
            Boundaries = Boundaries(request, lengths.Length),
        };
    }

    public static string Describe(HubbardLattice model)
    {
        string BoundaryOf(int length, int direction)
        {
            Boundary asked = model.Boundaries[direction % model.Boundaries.Count];
            if (length > 2 || asked == Boundary.Open)
                return Named<Boundary>.Of(asked);
            return length == 2 ? "open (two sites)" : "open (one site)";
        }

        string[] kinds = [.. model.Lengths.Select(BoundaryOf)];
        bool isOneForAll = model.Boundaries.Count == 1 && kinds.Distinct().Count() == 1;
        string boundaries = isOneForAll ? kinds[0] : string.Join(" x ", kinds);
        string diagonal = model.T2 == 0 ? "" : Invariant($", t2 = {model.T2}");
        string neighbours = model.V == 0 ? "" : Invariant($", V = {model.V}");
        return Invariant($"{boundaries}, U = {model.U}, t = {model.T}{diagonal}{neighbours}");
    }

    private static Boundary[] Boundaries(Request request, int directions)
    {
        const string Kinds = "periodic, antiperiodic or open, or one of those for each direction";
        bool isOpen = request.Flag("periodic") == false;
        if (request["boundary"] is not { } given)
            return [isOpen ? Boundary.Open : Boundary.Periodic];
        Boundary Parse(JsonNode? name) =>
            Named<Boundary>.Parse(name?.ToString().ToLowerInvariant() ?? "") ?? throw request.Wrong("boundary", Kinds);
        Boundary[] kinds = given is JsonArray names ? [.. names.Select(Parse)] : [Parse(given)];
        if (isOpen && Array.Exists(kinds, kind => kind != Boundary.Open))
        {
            throw new InputException(
                $"{Setting.Open} opens every direction, which conflicts with {Setting.Boundary}",
                $"leave one out"
            );
        }

        if (kinds.Length != 1 && kinds.Length != directions)
        {
            throw new InputException(
                $"{Setting.Boundary} names {kinds.Length} boundaries, but the lattice has {directions} directions",
                $"give one for all, or one for each"
            );
        }

        return kinds;
    }
}
