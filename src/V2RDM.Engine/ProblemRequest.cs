using System.Text.Json.Nodes;
using V2RDM.Formats;
using V2RDM.Hamiltonians;
using V2RDM.Spin;

namespace V2RDM.Engine;

/// <summary>The Hamiltonian that a request names: by a file, a model or arrays.</summary>
internal static class ProblemRequest
{
    public static Hamiltonian Read(Call call)
    {
        Hamiltonian plain = call.Text("source") switch
        {
            "file" => FromFile(call),
            "hubbard" => Lattice(call),
            "shell" => Shell(call),
            _ => FromArrays(call),
        };
        // The projection sets the default spin, which must be high enough for the component that is asked for.
        HalfInteger? wanted = Projection(call);
        HalfInteger stated = wanted ?? plain.SpinProjection;
        if (call.Half("ms") is { } component && Math.Abs(component.Twice) > Math.Abs(stated.Twice))
            wanted = component;
        if (wanted is { } projection && projection != plain.SpinProjection)
            plain = plain.WithSpinProjection(projection);

        return call.Numbers("field") switch
        {
            null => plain,
            [double x, double y, double z] => plain.WithField(x, y, z),
            _ => throw call.Wrong("field", "three numbers"),
        };
    }

    /// <summary>The M that goes with a pair (Nα, Nβ).</summary>
    public static HalfInteger? Projection(Call call)
    {
        if (call["nelec"] is not JsonArray)
            return null;
        return call.Integers("nelec") is [>= 0 and int alphas, >= 0 and int betas]
            ? HalfInteger.FromTwice(alphas - betas)
            : throw call.Wrong("nelec", "a number, or a pair for alpha and beta");
    }

    private static int? Electrons(Call call) =>
        Projection(call) is null ? call.Integer("nelec") : call.Integers("nelec")!.Sum();

    private static int RequiredElectrons(Call call) =>
        Electrons(call) ?? throw call.Wrong("nelec", "the number of electrons");

    private static Hamiltonian FromFile(Call call)
    {
        OrbitalKind? kind = call.Choice<OrbitalKind>("orbitals");
        if (kind is not (null or OrbitalKind.Spinors))
            throw call.Wrong("orbitals", "'spinors' or nothing for a file, which tells the rest itself");
        var options = new FcidumpOptions
        {
            Electrons = Electrons(call),
            SpinProjection = call.Half("ms") ?? (call["spin"]?.ToString() == "any" ? null : call.Half("spin")),
            Spinors = kind is not null,
            PhysicistOrder = call.Flag("physicist_order") ?? false,
        };
        var file = Fcidump.Read(call.Text("fcidump")!, options);
        call.Remarks.AddRange(file.Remarks);
        return file.Hamiltonian;
    }

    private static Hamiltonian Lattice(Call call)
    {
        int[] lengths = call["shape"] is JsonArray ? call.Integers("shape")! : [call.Integer("shape") ?? 0];
        double u = call.Number("u") ?? throw call.Wrong("u", "the repulsion");
        var lattice = new HubbardLattice(lengths, u)
        {
            T = call.Number("t") ?? 1,
            T2 = call.Number("t2") ?? 0,
            V = call.Number("v") ?? 0,
            Boundaries = Boundaries(call),
        };
        Hamiltonian hamiltonian = lattice.ToHamiltonian(Electrons(call));
        call.Remarks.AddRange(hamiltonian.Remarks);
        return hamiltonian;
    }

    private static Boundary[] Boundaries(Call call)
    {
        bool isOpen = call.Flag("periodic") == false;
        if (call["boundary"] is not { } given)
            return [isOpen ? Boundary.Open : Boundary.Periodic];
        Boundary Parse(JsonNode? name) =>
            Named<Boundary>.Parse(name?.ToString() ?? "")
            ?? throw call.Wrong("boundary", "'periodic', 'antiperiodic' or 'open', or one of those for each direction");
        Boundary[] kinds = given is JsonArray names ? [.. names.Select(Parse)] : [Parse(given)];
        if (isOpen && Array.Exists(kinds, kind => kind != Boundary.Open))
            throw new InputException(
                $"periodic=False opens every direction, which conflicts with boundary; leave one out."
            );
        return kinds;
    }

    private static Hamiltonian Shell(Call call)
    {
        int l = call.Text("shell") is [char letter] ? "spdf".IndexOf(letter) : -1;
        if (l < 0)
            throw call.Wrong("shell", "s, p, d or f");
        return AtomicShell.Create(l, call.Numbers("slater") ?? [], call.Number("zeta") ?? 0, RequiredElectrons(call));
    }

    private static Hamiltonian FromArrays(Call call)
    {
        var arrays = new ArrayProblem(call, RequiredElectrons(call), call.Number("ecore") ?? 0);
        if (call["h1b"] is not null)
            return arrays.Unrestricted();
        Hamiltonian plain = arrays.OneSet(call.Choice<OrbitalKind>("orbitals") ?? OrbitalKind.Restricted);
        if (call.Integers("orbsym") is not { } labels)
            return plain;
        return new(plain.Kind, plain.Integrals, plain.Constant, plain.Electrons)
        {
            Origin = new() { Irreps = IrrepLabels.Interpret(plain, labels) },
        };
    }
}
