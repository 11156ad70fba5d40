using V2RDM.Calculations;
using V2RDM.Hamiltonians;

namespace V2RDM.Engine;

/// <summary>The labels of the orbitals and the irrep that a request names.</summary>
internal static class IrrepRequest
{
    /// <summary>Whether it is a name, which only the Hamiltonian can turn into a number.</summary>
    public static bool IsName(string text) => text is [char first, ..] && char.IsAsciiLetter(first);

    /// <summary>Null if it is free; or if it is a name, and there is no Hamiltonian yet.</summary>
    public static int? Read(Request request, Hamiltonian? hamiltonian)
    {
        if (request["irrep"]?.ToString() is not { } text || !IsName(text))
            return request.Integer("irrep");
        return hamiltonian is null ? null : IrrepLabels.Require(hamiltonian).NumberOf(text);
    }

    /// <summary>Those that have a state of the spin which some options ask for.</summary>
    public static int[] All(Hamiltonian active, CalculationOptions options)
    {
        var labels = IrrepLabels.Require(active);
        Sector sector = options.Validate(active);

        // Every spin orbital is open or empty, so only the labels that multiply out matter.
        return active.Kind == OrbitalKind.Restricted ? labels.WithStates(sector) : labels.Products();
    }

    /// <summary>Its name in the point group; null if that is unknown.</summary>
    public static string? NameOf(Hamiltonian hamiltonian, int? irrep) => hamiltonian.Origin.Irreps?.NameOf(irrep);

    /// <summary>With the labels and the point group that the request gives, if any.</summary>
    public static Hamiltonian Label(Request request, Hamiltonian plain)
    {
        string? group = request.Text("point_group");

        // A host program vouches for its own labels, and counts them from 0.
        if (request.Integers("host_labels") is { } own)
            return plain.WithLabels(new IrrepLabels(own, Origin: 0).In(group));
        if (request.Integers("orbsym") is { } labels)
            return plain.WithIrreps(labels, group);
        return group is null ? plain : plain.WithLabels(IrrepLabels.Require(plain).In(group));
    }
}
