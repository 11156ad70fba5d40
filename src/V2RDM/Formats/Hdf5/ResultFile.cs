using PureHDF;
using V2RDM.Calculations;
using V2RDM.Hamiltonians;
using V2RDM.Rdms;
using V2RDM.Spin;

namespace V2RDM.Formats;

/// <summary>A saved result, or a user's own RDMs in the same HDF5 layout.</summary>
public sealed class ResultFile
{
    private const string Format = "v2rdm-result";
    private const int Version = 1;
    private const string RotationName = "orbital_rotation";

    private ResultFile(Hdf5Group root)
    {
        Hdf5Group? problem = root.Group("problem");
        Hdf5Group? result = root.Group("result");
        OrbitalKind? kind = ProblemLayout.ReadKind(problem);
        AngularMomentum? shell = ProblemLayout.ReadShell(problem);
        if (root.Group("rdm") is not { } rdms)
            throw root.Error($"there is no group 'rdm'; give a file from --save, or one in its documented layout");
        (Rdms, IsSpinAveraged) = RdmLayout.Read(rdms, kind, shell);
        Hamiltonian = problem?.Has("h1") == true ? ProblemLayout.Read(problem, Rdms) : null;
        Total = ReadHalf(result, shell is null ? "spin" : "j");

        // The average over a multiplet has no M of its own, unless it is a singlet.
        bool hasProjection = !IsSpinAveraged || ReadHalf(result, "spin") is { Twice: 0 };
        Projection = hasProjection ? ReadHalf(result, "ms") : null;
        Energy = result?.Number("energy");
        LowerBound = result?.Number("lower_bound");
        UpperBound = result?.Number("upper_bound");
        Method = result?.Text("method");
        if (result?.Text("status") is { } status)
            Status = Named<Status>.Parse(status) ?? throw root.Error($"'status' is not one that this release knows");
        if (root.Has(RotationName))
            OrbitalRotation = root.Reals(RotationName, root.Side(RotationName), root.Side(RotationName));
    }

    /// <summary>The RDMs.</summary>
    public DensityMatrices Rdms { get; }

    /// <summary>Whether the file had only spin-summed RDMs, so that these are the average over the multiplet.</summary>
    public bool IsSpinAveraged { get; }

    /// <summary>Their Hamiltonian, if the file has it.</summary>
    public Hamiltonian? Hamiltonian { get; }

    /// <summary>The S, or for an atomic shell the J, that the file claims.</summary>
    public HalfInteger? Total { get; }

    /// <summary>The M that the file claims.</summary>
    public HalfInteger? Projection { get; }

    /// <summary>How the calculation ended.</summary>
    public Status? Status { get; }

    /// <summary><c>fci</c>, or the conditions of a v2RDM calculation.</summary>
    public string? Method { get; }

    /// <summary>The energy that was reported, in hartree.</summary>
    public double? Energy { get; }

    /// <summary>The certified bound that was reported, in hartree.</summary>
    public double? LowerBound { get; }

    /// <summary>The upper bound of a bracket, in hartree.</summary>
    public double? UpperBound { get; }

    /// <summary>See <see cref="CalculationResult.OrbitalRotation"/>.</summary>
    public IReadOnlyList<double>? OrbitalRotation { get; }

    /// <summary>Reads a file.</summary>
    /// <exception cref="InputException">It is missing, damaged, of a newer format, or not in the layout.</exception>
    public static ResultFile Read(string path) => Hdf5.Read(path, Format, Version, root => new ResultFile(root));

    /// <summary>Writes a result with its Hamiltonian and its RDMs, atomically.</summary>
    /// <param name="path">The file.</param>
    /// <param name="result">The result.</param>
    /// <param name="order">
    /// The highest RDM to save, from 2 to 4; by default 2 for FCI, and all that v2RDM solved for.
    /// </param>
    /// <exception cref="InputException">
    /// That order is not available or too large, or the file cannot be written.
    /// </exception>
    public static void Write(string path, CalculationResult result, int? order = null)
    {
        ArgumentNullException.ThrowIfNull(result);
        int highest = order ?? (result is SolveResult ? result.Rdms.HighestOrder : 2);
        var file = new H5File
        {
            ["problem"] = ProblemLayout.Write(result.Hamiltonian),
            ["result"] = Summary(result),
            ["rdm"] = RdmLayout.Write(result.Rdms, Math.Max(2, highest)),
        };
        if (result.OrbitalRotation is { } rotation)
        {
            int side = (int)Math.Sqrt(rotation.Count);
            file[RotationName] = Hdf5.Dataset([.. rotation], side, side);
        }

        Hdf5.Write(path, Format, Version, file);
    }

    /// <summary>Refuses, before a calculation, a result that <see cref="Write"/> would have no memory for.</summary>
    /// <param name="hamiltonian">The Hamiltonian of the active space.</param>
    /// <param name="order">The highest RDM to save.</param>
    /// <exception cref="InputException">It would not fit.</exception>
    public static void CheckSize(Hamiltonian hamiltonian, int order) =>
        RdmLayout.RequireRoom(hamiltonian ?? throw new ArgumentNullException(nameof(hamiltonian)), order);

    private static HalfInteger? ReadHalf(Hdf5Group? group, string name)
    {
        if (group?.Number(name) is not { } value)
            return null;
        if (Math.Abs(value) >= 1000 || !double.IsInteger(2 * value))
            throw group.Error($"'{name}' must be a multiple of one half");
        return HalfInteger.FromTwice((int)(2 * value));
    }

    private static H5Group Summary(CalculationResult result)
    {
        var summary = new H5Group();
        void Add(string name, double? value)
        {
            if (value is { } known)
                summary.Attributes[name] = known;
        }

        var solved = result as SolveResult;
        summary.Attributes["status"] = Named<Status>.Of(result.Status);
        summary.Attributes["method"] = solved?.Size.Conditions.ToString() ?? "fci";
        Add("energy", result.Energy);
        Add("dual_energy", solved?.DualEnergy);
        Add("lower_bound", solved?.LowerBound);
        if (solved?.UpperBound is { } upper)
            summary.Attributes["upper_bound_method"] = Named<UpperBoundMethod>.Of(upper.Method);
        Add("upper_bound", solved?.UpperBound?.Energy);
        Add("upper_bound_determinants", solved?.UpperBound?.Determinants);
        Add("spin", result.Spin?.Value);
        Add("j", result.J?.Value);
        Add("ms", result.Ms?.Value);
        Add("s_squared", result.SpinSquared);
        return summary;
    }
}
