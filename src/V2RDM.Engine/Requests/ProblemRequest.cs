using System.Text.Json.Nodes;
using V2RDM.Formats;
using V2RDM.Hamiltonians;
using V2RDM.Spin;
using static System.FormattableString;

namespace V2RDM.Engine;

/// <summary>A Hamiltonian, and how its input was understood.</summary>
internal sealed record Loaded(Hamiltonian Hamiltonian, string Description)
{
    /// <summary>Whether its default spin is that of a file's header.</summary>
    public bool HasSpinOfHeader { get; init; }
}

/// <summary>The Hamiltonian that a request names: by a file, a model or arrays.</summary>
internal static class ProblemRequest
{
    private const string ShellLetters = "spdf";

    public static Hamiltonian Read(Request request) => Load(request).Hamiltonian;

    public static Loaded Load(Request request)
    {
        Loaded plain = request.Text("source") switch
        {
            "file" => FromFile(request),
            "hubbard" => Lattice(request),
            "shell" => Shell(request),
            _ => new(FromArrays((Call)request), "arrays"),
        };
        Loaded labelled = plain with { Hamiltonian = IrrepRequest.Label(request, plain.Hamiltonian) };
        Loaded loaded = WithProjection(request, labelled);
        return Field(request) switch
        {
            [double x, double y, double z] => loaded with
            {
                Hamiltonian = loaded.Hamiltonian.WithField(x, y, z),
                Description = Invariant($"{loaded.Description}; field {x}, {y}, {z}"),
            },
            _ => loaded,
        };
    }

    /// <summary>The M that goes with a pair (Nα, Nβ).</summary>
    public static HalfInteger? Projection(Request request)
    {
        if (request["nelec"] is not JsonArray)
            return null;
        return request.Integers("nelec") is [>= 0 and int alphas, >= 0 and int betas]
            ? HalfInteger.FromTwice(alphas - betas)
            : throw request.Wrong("nelec", "a number, or a pair for alpha and beta");
    }

    /// <summary>Its three components, or null.</summary>
    public static double[]? Field(Request request) =>
        request.Numbers("field") is var field && field is null or { Length: 3 }
            ? field
            : throw request.Wrong("field", "three numbers, such as 0,0,0.01");

    /// <summary>The letter of an atomic shell, in lower case.</summary>
    public static char ShellLetter(Request request) =>
        request.Text("shell")?.ToLowerInvariant() is [char letter] && ShellLetters.Contains(letter)
            ? letter
            : throw request.Wrong("shell", "s, p, d or f");

    /// <summary>
    /// The projection sets the default spin, which must be high enough for the component that is asked for.
    /// </summary>
    private static Loaded WithProjection(Request request, Loaded plain)
    {
        HalfInteger own = plain.Hamiltonian.SpinProjection;
        HalfInteger wanted = Projection(request) ?? own;
        if (request.Half("ms") is { } component && Math.Abs(component.Twice) > Math.Abs(wanted.Twice))
            wanted = component;
        return wanted == own ? plain : new(plain.Hamiltonian.WithSpinProjection(wanted), plain.Description);
    }

    private static int? Electrons(Request request) =>
        Projection(request) is null ? request.Integer("nelec") : request.Integers("nelec")!.Sum();

    private static int RequiredElectrons(Request request) =>
        Electrons(request) ?? throw request.Wrong("nelec", "the number of electrons");

    private static Loaded FromFile(Request request)
    {
        OrbitalKind? kind = request.Choice<OrbitalKind>("orbitals");
        if (kind is not (null or OrbitalKind.Spinors))
            throw request.Wrong("orbitals", "'spinors' or nothing for a file, which tells the rest itself");
        var options = new FcidumpOptions
        {
            Electrons = Electrons(request),
            SpinProjection = request.Half("ms") ?? OptionsRequest.Spin(request),
            Spinors = kind is not null,
            PhysicistOrder = request.Flag("physicist_order") ?? false,
        };
        Fcidump file = request.ReadFile(options);
        foreach (Remark remark in file.Remarks)
            request.Warn(remark);
        return new(file.Hamiltonian, file.Description) { HasSpinOfHeader = true };
    }

    private static Loaded Lattice(Request request)
    {
        HubbardLattice lattice = LatticeRequest.Read(request);
        Hamiltonian hamiltonian = lattice.ToHamiltonian(Electrons(request));
        foreach (Remark remark in hamiltonian.Remarks)
            request.Warn(remark);
        return new(hamiltonian, LatticeRequest.Describe(lattice));
    }

    private static Loaded Shell(Request request)
    {
        int l = ShellLetters.IndexOf(ShellLetter(request));
        double zeta = request.Number("zeta") ?? 0;
        Hamiltonian shell = AtomicShell.Create(l, request.Numbers("slater") ?? [], zeta, RequiredElectrons(request));
        return new(shell, Invariant($"spinors |j m>, zeta = {zeta}"));
    }

    /// <summary>Only the pipe carries arrays.</summary>
    private static Hamiltonian FromArrays(Call call)
    {
        var arrays = new ArrayProblem(call, RequiredElectrons(call), call.Number("ecore") ?? 0);
        if (call["h1b"] is not null)
            return arrays.Unrestricted();
        return arrays.OneSet(call.Choice<OrbitalKind>("orbitals") ?? OrbitalKind.Restricted);
    }
}
