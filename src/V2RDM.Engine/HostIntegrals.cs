using System.Text.Json.Nodes;
using V2RDM.Correlation;
using V2RDM.Formats;
using V2RDM.Numerics;

namespace V2RDM.Engine;

/// <summary>Slices that the caller's program makes when it is asked.</summary>
internal sealed class HostIntegrals(Call call, Matrix coreFock, Matrix fock) : ISliceSource
{
    public Matrix CoreFock => coreFock;

    public Matrix Fock => fock;

    public double BatchBytes => call.Number("batch_bytes")!.Value;

    public void Use(Matrix orbitals, int occupied)
    {
        var rows = StoredArray.Of(orbitals.Data, orbitals.Rows, orbitals.Columns);
        call.Ask(question => new JsonObject { ["orbitals"] = question.Attach(rows), ["occupied"] = occupied });
    }

    public DenseTensor Slice(Range o, Range p, Range otherO, Range q)
    {
        Range[] ranges = [o, p, otherO, q];
        JsonNode[] ends = Array.ConvertAll(ranges, range => new JsonArray(range.Start.Value, range.End.Value));
        Message answer = call.Ask(_ => new JsonObject { ["ranges"] = new JsonArray(ends) });
        StoredArray slice = answer.ArrayAt(answer.Header["value"])!;
        return new(slice.Values, slice.Shape);
    }
}
