using System.Globalization;
using System.Text.Json.Nodes;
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

    private static readonly string[] TextAttributes = ["status", "method", "upper_bound_method", "irrep_name"];

    private static readonly string[] NumberAttributes =
    [
        "energy",
        "dual_energy",
        "lower_bound",
        "upper_bound",
        "upper_bound_determinants",
        "upper_bound_states",
        "refined_energy",
        "refinement",
        "refinement_spread",
        "inner_orbitals",
        "correlation_energy",
        "correlated_energy",
        "spin",
        "irrep",
        "irrep_loose",
        "root",
        "j",
        "ms",
        "s_squared",
    ];

    internal ResultFile(StoredGroup root)
    {
        StoredGroup? problem = root.Group("problem");
        StoredGroup? result = root.Group("result");
        OrbitalKind? kind = ProblemLayout.ReadKind(problem);
        AngularMomentum? shell = ProblemLayout.ReadShell(problem);
        if (root.Group("rdm") is not { } rdms)
            throw root.Error(
                $"there is no group 'rdm'; give a file from {Setting.Save}, or one in its documented layout"
            );
        (Rdms, IsSpinAveraged) = RdmLayout.Read(rdms, kind, shell);
        Hamiltonian = problem?.Has("h1") == true ? ProblemLayout.Read(problem, Rdms) : null;
        Total = ReadHalf(result, shell is null ? "spin" : "j");

        // The average over a multiplet has no M of its own, unless it is a singlet.
        bool hasProjection = !IsSpinAveraged || ReadHalf(result, "spin") is { Twice: 0 };
        Projection = hasProjection ? ReadHalf(result, "ms") : null;
        Energy = result?.Number("energy");
        LowerBound = result?.Number("lower_bound");
        UpperBound = result?.Number("upper_bound");
        RefinedEnergy = result?.Number("refined_energy");
        CorrelationEnergy = result?.Number("correlation_energy");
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

    /// <summary>See <see cref="SolveResult.RefinedEnergy"/>.</summary>
    public double? RefinedEnergy { get; }

    /// <summary>See <see cref="CalculationResult.CorrelationEnergy"/>.</summary>
    public double? CorrelationEnergy { get; }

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
        WriteContents(path, Contents(result, order));
    }

    /// <summary>Refuses, before a calculation, a result that <see cref="Write"/> would have no memory for.</summary>
    /// <param name="hamiltonian">The Hamiltonian of the active space.</param>
    /// <param name="order">The highest RDM to save.</param>
    /// <exception cref="InputException">It would not fit.</exception>
    public static void CheckSize(Hamiltonian hamiltonian, int order) =>
        RdmLayout.RequireRoom(hamiltonian ?? throw new ArgumentNullException(nameof(hamiltonian)), order);

    /// <summary>The memory that <see cref="Write"/> takes beside the result, in bytes.</summary>
    /// <param name="hamiltonian">The Hamiltonian of the active space.</param>
    /// <param name="order">The highest RDM to save.</param>
    public static long EstimateBytes(Hamiltonian hamiltonian, int order) =>
        (long)RdmLayout.Bytes(hamiltonian ?? throw new ArgumentNullException(nameof(hamiltonian)), order);

    internal static void WriteContents(string path, H5Group contents) => Hdf5.Write(path, Format, Version, contents);

    /// <summary>What the file of a result holds.</summary>
    internal static H5Group Contents(CalculationResult result, int? order)
    {
        int highest = order ?? (result is SolveResult ? result.Rdms.HighestOrder : 2);
        H5Group rdms = RdmLayout.Write(result.Rdms, Math.Max(2, highest));
        H5Group contents = Assemble(result.Hamiltonian, Summary(result), rdms, result.OrbitalRotation);
        LatticeLayout.Add(contents, result);
        return contents;
    }

    /// <summary>The same without the arrays of size n⁴: the RDMs and the two-electron integrals.</summary>
    internal static H5Group BriefContents(CalculationResult result)
    {
        var contents = new H5Group
        {
            ["result"] = Summary(result),
            ["problem"] = ProblemLayout.WriteOneBody(result.Hamiltonian),
        };
        LatticeLayout.Add(contents, result);
        return contents;
    }

    /// <summary>What a file holds, checked, and completed to the layout in which it would be written.</summary>
    internal static H5Group ReadContents(string path)
    {
        static H5Group Complete(StoredGroup root)
        {
            var file = new ResultFile(root);
            var summary = new H5Group();
            StoredGroup? given = root.Group("result");
            foreach (string name in TextAttributes.Concat(NumberAttributes))
            {
                object? value = TextAttributes.Contains(name) ? given?.Text(name) : given?.Number(name);
                if (value is not null && (name != "ms" || file.Projection is not null))
                    summary.Attributes[name] = value;
            }

            H5Group rdms = RdmLayout.Write(file.Rdms, file.Rdms.HighestOrder);
            H5Group contents = Assemble(file.Hamiltonian, summary, rdms, file.OrbitalRotation);
            LatticeLayout.Copy(root, contents);
            return contents;
        }

        return Hdf5.Read(path, Format, Version, Complete);
    }

    private static H5Group Assemble(
        Hamiltonian? hamiltonian,
        H5Group summary,
        H5Group rdms,
        IReadOnlyList<double>? rotation
    )
    {
        var contents = new H5Group { ["result"] = summary, ["rdm"] = rdms };
        if (hamiltonian is not null)
            contents["problem"] = ProblemLayout.Write(hamiltonian);
        if (rotation is not null)
        {
            int side = (int)Math.Sqrt(rotation.Count);
            contents[RotationName] = StoredArray.Of([.. rotation], side, side);
        }

        return contents;
    }

    private static HalfInteger? ReadHalf(StoredGroup? group, string name)
    {
        if (group?.Number(name) is not { } value)
            return null;
        if (Math.Abs(value) >= 1000 || !double.IsInteger(2 * value))
            throw group.Error($"'{name}' must be a multiple of one half");
        return HalfInteger.FromTwice((int)(2 * value));
    }

    private static H5Group Summary(CalculationResult result)
    {
        JsonObject values = ResultSchema.Of(result, remark => remark.ToString());

        // A file has the conditions in place of the solver.
        values["method"] = (string?)values["conditions"] ?? "fci";
        var summary = new H5Group();
        foreach (string name in TextAttributes.Where(name => values[name] is not null))
            summary.Attributes[name] = (string)values[name]!;
        foreach (string name in NumberAttributes.Where(name => values[name] is not null))
            summary.Attributes[name] = Convert.ToDouble(values[name]!.GetValue<object>(), CultureInfo.InvariantCulture);
        return summary;
    }
}
