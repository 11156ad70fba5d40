namespace V2RDM;

/// <summary>An option that a <see cref="Remark"/> is about. Each front end spells it in its own way.</summary>
public sealed class Setting
{
    private const string On = "true";

    internal static readonly Setting Active = new("active", "the active orbitals");
    internal static readonly Setting AnySpin = new("spin", "AnySpin", "any");
    internal static readonly Setting Boundary = new("boundary", "Boundaries");
    internal static readonly Setting BoundaryPoint = new("method", "Method.BoundaryPoint", "boundary-point");
    internal static readonly Setting Bracket = new("bracket", "Bracket", On);
    internal static readonly Setting Cas = new("cas", "ActiveSpace.AroundFermiLevel");
    internal static readonly Setting Certificate = new("certificate", "Certificate");
    internal static readonly Setting Correlation = new("correlation", "Correlation");
    internal static readonly Setting Electrons = new("nelec", "Electrons");
    internal static readonly Setting ExportSdpa = new("export-sdpa", "Sdpa.Write");
    internal static readonly Setting Field = new("field", "WithField");
    internal static readonly Setting Frozen = new("frozen", "the frozen orbitals");
    internal static readonly Setting InnerOrbitals = new("inner-orbitals", "InnerOrbitals");
    internal static readonly Setting Irrep = new("irrep", "Irrep");
    internal static readonly Setting J = new("j", "J");
    internal static readonly Setting MaxIterations = new("max-iterations", "MaxIterations");
    internal static readonly Setting Ms = new("ms", "Ms");
    internal static readonly Setting Open = new("open", "Boundary.Open", On);
    internal static readonly Setting OptimizeOrbitals = new("optimize-orbitals", "OptimizeOrbitals", On);
    internal static readonly Setting PhysicistOrder = new("physicist-order", "PhysicistOrder", On);
    internal static readonly Setting PointGroup = new("point-group", "pointGroup");
    internal static readonly Setting RdmOrder = new("rdm-order", "order");
    internal static readonly Setting Refine = new("refine", "Refine", On);
    internal static readonly Setting Roots = new("roots", "roots");
    internal static readonly Setting Save = new("save", "ResultFile.Write");
    internal static readonly Setting Shell = new("shell", "AtomicShell");
    internal static readonly Setting Slater = new("slater", "slater");
    internal static readonly Setting Spin = new("spin", "Spin");
    internal static readonly Setting Spinors = new("spinors", "Spinors", On);
    internal static readonly Setting Threads = new("threads", "Threads");
    internal static readonly Setting TimeLimit = new("time-limit", "TimeLimit");
    internal static readonly Setting Tolerance = new("tolerance", "Tolerance");
    internal static readonly Setting Uncorrelated = new("uncorrelated", "Uncorrelated");
    internal static readonly Setting Upper = new("upper", "Upper");

    private readonly string inLibrary;

    private Setting(string name, string inLibrary, string? value = null)
    {
        Name = name;
        Value = value;
        this.inLibrary = inLibrary;
    }

    /// <summary>In lower case, with hyphens between its words: <c>max-iterations</c>.</summary>
    public string Name { get; }

    /// <summary>The value that is meant, if one is; <c>true</c> for a switch that is on.</summary>
    public string? Value { get; }

    /// <summary>What this library calls it.</summary>
    public override string ToString() => inLibrary;
}
