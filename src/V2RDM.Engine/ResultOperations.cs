using System.Numerics;
using System.Text.Json.Nodes;
using V2RDM.Formats;
using V2RDM.Rdms;

namespace V2RDM.Engine;

/// <summary>The operations on a result, which comes with each request.</summary>
internal static class ResultOperations
{
    private enum Part
    {
        Rdm,
        Cumulant,
        NonCumulant,
    }

    public static ResultFile Open(Call call) => new(Contents(call));

    public static JsonNode Load(Call call) =>
        ContentsInMessage.Attach(ResultFile.ReadContents(call.Text("path")!), call.Reply);

    public static JsonNode? Save(Call call)
    {
        ResultFile.WriteContents(call.Text("path")!, Contents(call).Detach());
        return null;
    }

    /// <summary>An RDM or a part of one, in PySCF's order.</summary>
    public static JsonNode Tensor(Call call)
    {
        DensityMatrices rdms = Open(call).Rdms;
        ReducedDensityMatrix matrix = Matrix(call, rdms);
        bool summed = call.Flag("spin_summed") == true;
        if (summed && !rdms.HasSpin)
            throw new InputException($"A sum over spin needs orbitals that both spins share; give spin_summed=False.");

        double[] values = summed ? RdmTensors.SpinSummedValues(matrix) : RdmTensors.Values(matrix, spins: null);
        int[] shape = [.. Enumerable.Repeat(summed ? matrix.Modes / 2 : matrix.Modes, 2 * matrix.Order)];
        return call.Reply.Attach(new(values, matrix.IsComplex, shape));
    }

    public static JsonNode Entropies(Call call)
    {
        double[] entropies = Open(call).Rdms.OrbitalEntropies();
        return call.Reply.Attach(StoredArray.Of(entropies, entropies.Length));
    }

    public static JsonNode Components(Call call)
    {
        static JsonNode Describe(TensorComponent component) =>
            new JsonObject
            {
                ["rank"] = component.Rank.Value,
                ["projection"] = component.Projection.Value,
                ["multiplet"] = component.Multiplet,
            };

        return new JsonArray([.. ComponentsOf(call, Open(call).Rdms).Select(Describe)]);
    }

    public static JsonNode Block(Call call)
    {
        DensityMatrices rdms = Open(call).Rdms;
        IReadOnlyList<TensorComponent> components = ComponentsOf(call, rdms);
        TensorComponent Named(string name) =>
            components.ElementAtOrDefault(call.Integer(name) ?? -1)
            ?? throw call.Wrong(name, "a component of this result");

        ReducedDensityMatrix matrix = Matrix(call, rdms);
        AdaptedBlock block = matrix.Block(Named("left"), Named("right"));
        int rows = block.Left.Count;
        int columns = block.Right.Count;
        MemoryBudget.RequireArray(2.0 * rows * columns, 16, $"This block", $"use fewer orbitals or a lower order");
        var elements = new Complex[rows * columns];
        for (int at = 0; at < elements.Length; at++)
            elements[at] = block[at / columns, at % columns];
        return call.Reply.Attach(StoredArray.Of(elements, matrix.IsComplex, rows, columns));
    }

    private static ContentsInMessage Contents(Call call) => new(call.Message, call["contents"]!.AsObject());

    private static IReadOnlyList<TensorComponent> ComponentsOf(Call call, DensityMatrices rdms) =>
        rdms.Components(call.Integer("order") ?? 2, call.Flag("complete") ?? false);

    private static ReducedDensityMatrix Matrix(Call call, DensityMatrices rdms)
    {
        int order = call.Integer("order") ?? 2;
        Part part = call.Choice<Part>("part") ?? Part.Rdm;
        if (part != Part.NonCumulant && order > rdms.HighestOrder)
        {
            throw new InputException(
                $"This result has RDMs to order {rdms.HighestOrder}",
                $"for more, give rdm_order to fci, or the conditions 3POS, +D3 or +D4 to solve"
            );
        }

        return part switch
        {
            Part.Rdm => rdms[order],
            Part.Cumulant => rdms.Cumulant(order),
            _ => rdms.NonCumulant(order),
        };
    }
}
