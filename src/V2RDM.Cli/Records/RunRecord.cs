using System.Text.Json.Nodes;
using V2RDM.Calculations;
using V2RDM.Engine;
using V2RDM.Hamiltonians;
using V2RDM.Representability;
using V2RDM.Spin;

namespace V2RDM.Cli;

/// <summary>
/// All that is reported of one run. It is filled in as the run goes, so that a failure keeps what came before it.
/// JSON, CSV, tables and plots are views of this.
/// </summary>
internal sealed class RunRecord
{
    /// <summary>The file's name, or the model's.</summary>
    public required string Input { get; init; }

    public double? U { get; init; }

    /// <summary>What the calculation has reported. The parts below are read from it.</summary>
    public JsonObject Values { get; private set; } = [];

    /// <summary>The number of electrons, if the grid has several.</summary>
    public int? Electrons { get; private set; }

    public Lattice? Lattice { get; private set; }

    /// <summary>What the RDMs say about it.</summary>
    public LatticeValues? Observables { get; private set; }

    public Units Units => Units.For(Lattice?.Model.T);

    public ChosenOrbitals? Orbitals { get; set; }

    /// <summary>Null for FCI.</summary>
    public Conditions? Conditions { get; private set; }

    /// <summary>Whether --bracket was given, so that the run is done once it has both bounds.</summary>
    public bool WantsBracket { get; init; }

    public Bracket? Bracket { get; private set; }

    public bool OptimizedOrbitals { get; init; }

    public DynamicCorrelation? Correlation { get; set; }

    public Refinement? Refinement { get; private set; }

    public double? RefinedEnergy => Failure is null ? Refinement?.Energy : null;

    /// <summary>The energy with dynamic correlation, and with any refinement.</summary>
    public double? CorrelatedEnergy => (RefinedEnergy ?? ConvergedEnergy) + Correlation?.Energy;

    /// <summary>The tolerance of a v2RDM run of this process; otherwise zero.</summary>
    public double Tolerance { get; init; }

    /// <summary>The name under which it is kept, if it is.</summary>
    public string? Key { get; init; }

    /// <summary>The spin that was asked for, and once the run has ended the one that was imposed.</summary>
    public HalfInteger? Spin { get; private set; }

    /// <summary>The same for J.</summary>
    public HalfInteger? J { get; private set; }

    /// <summary>The irrep that was asked for, as the input numbers it.</summary>
    public int? Irrep { get; init; }

    /// <summary>Its name, if the point group is known.</summary>
    public string? IrrepName { get; set; }

    /// <summary>Whether the irrep's bound may lie far below, with RDMs that are not the state's.</summary>
    public bool IsIrrepLoose => (bool?)Values["irrep_loose"] == true;

    /// <summary>Its place among the states of --roots.</summary>
    public int? Root { get; init; }

    /// <summary>How the input was understood.</summary>
    public string? Description { get; set; }

    public SpinDefault SpinDefault { get; set; }

    /// <summary>What to say of a spin that the user did not choose.</summary>
    public string? SpinNotice => SpinDefault.Notice(isSinglet: Spin == 0) is { } notice ? Flags.Spell(notice) : null;

    public ActiveProblem? Problem { get; private set; }

    public SdpSize? Size { get; private set; }

    /// <summary>Null for a dry run, and for one that failed before it had a result.</summary>
    public Outcome? Outcome { get; private set; }

    /// <summary>What --fci found.</summary>
    public FciCheck? Fci { get; set; }

    public SdpaExport? Sdpa { get; set; }

    /// <summary>The result file that was written.</summary>
    public string? Saved { get; set; }

    /// <summary>The proof that was written.</summary>
    public string? Certificate { get; set; }

    /// <summary>The integrals that were written.</summary>
    public string? SavedFcidump { get; set; }

    public Failure? Failure { get; set; }

    public bool IsDryRun => Outcome is null && Failure is null;

    public double? ConvergedEnergy => Failure is null && Outcome?.Status == Status.Converged ? Outcome.Energy : null;

    /// <summary>Whether there is nothing to gain from running it again.</summary>
    public bool IsComplete => Outcome is { Status: not Status.Cancelled } && ExitCode == ExitCode.Success;

    public ExitCode ExitCode
    {
        get
        {
            if (Failure is not null)
                return Failure.Code;
            if (Correlation?.Refusal is not null)
                return Outcome?.Status == Status.Converged ? ExitCode.BadInput : ExitCode.NotConverged;
            if (Refinement?.Refusal is not null)
                return ExitCode.NotConverged;
            bool done = Outcome is null || (WantsBracket ? Bracket is not null : Outcome.Status == Status.Converged);
            return done && Fci?.Status is null or Status.Converged ? ExitCode.Success : ExitCode.NotConverged;
        }
    }

    /// <summary>The irrep in words; empty if it is free.</summary>
    public string IrrepText
    {
        get
        {
            string number = Irrep is null ? "" : FormattableString.Invariant($"irrep {Irrep}");
            return IrrepName is null ? number : $"{number} ({IrrepName})";
        }
    }

    /// <summary>All that tells its state from others, in words.</summary>
    public string State
    {
        get
        {
            string root = Root is null ? "" : FormattableString.Invariant($"root {Root}");
            string[] parts = [SpinText, IrrepText, root];
            return string.Join(", ", parts.Where(part => part != ""));
        }
    }

    /// <summary>The total spin or J, in words.</summary>
    public string SpinText
    {
        get
        {
            if (J is { } j)
                return $"J = {j}";
            if (Outcome?.JSquared is not null)
                return "any J";
            if (Spin is { } s)
                return $"S = {s}";
            return Outcome is null || Failure is not null ? "" : "any S";
        }
    }

    /// <summary>The conditions, or FCI.</summary>
    public string Theory => Conditions?.ToString() ?? "FCI";

    /// <summary>The theory and the state: what the runs of one curve have in common.</summary>
    public string Series => $"{Theory} {State}".TrimEnd();

    /// <summary>The input, its parameters and N: what tells this run's Hamiltonian from the others'.</summary>
    public string Label =>
        Terminal.Plain(Input) + (U is { } u ? FormattableString.Invariant($" U={u}") : "") + Lattice?.Terms + Filling;

    /// <summary>The end of a name that tells the number of electrons, if the grid has several.</summary>
    public string Filling => Electrons is { } count ? FormattableString.Invariant($" N={count}") : "";

    /// <summary>The record of a run that has not begun.</summary>
    public static RunRecord For(Problem problem, Column column, string? key)
    {
        CalculationOptions options = column.Options;
        return new()
        {
            Input = problem.Name,
            U = problem.U,
            Conditions = (options as SolveOptions)?.Conditions,
            OptimizedOrbitals = options.OptimizeOrbitals,
            Correlation = DynamicCorrelation.For(options),
            Key = key,
            WantsBracket = options is SolveOptions { Bracket: true },
            Tolerance = (options as SolveOptions)?.Tolerance ?? 0,
            Spin = options.Spin,
            J = options.J,
            Irrep = column.Irrep,
            Root = column.Root,
        };
    }

    /// <summary>Takes what only the command line knows, and a kept record does not.</summary>
    public void Place(Problem problem)
    {
        Electrons = problem.Electrons;
        Lattice = problem.Lattice;
    }

    public void Describe(Loaded input, CalculationOptions options)
    {
        Description = input.Description;
        IrrepName = IrrepRequest.NameOf(input.Hamiltonian, Irrep);
        SpinDefault = SpinDefaults.Of(input, options);
    }

    public void Add(CalculationResult result)
    {
        JsonObject values = Reported.Values(result, Flags.Spell);

        // These are for users to compare with their SCF, and would only slow the many calls from Python.
        values["determinant_energy"] = result.Hamiltonian.LowDeterminantEnergy(result.Spin ?? result.Ms);
        values.AddKnown("closed_shell_energy", result.Hamiltonian.ClosedShellEnergy());
        Take(values);
    }

    /// <summary>For a dry run.</summary>
    public void Add(ProblemSize size, Hamiltonian active)
    {
        JsonObject values = Reported.Values(size);
        values["norb"] = active.Orbitals;
        values["nelec"] = active.Electrons;
        values["constant_energy"] = active.Constant;
        Take(values);
    }

    /// <summary>Counts what the tool itself will take, if there is an estimate.</summary>
    public void AddMemory(long bytes)
    {
        if (Size is null)
            return;
        Values["memory_bytes"] = Size.MemoryBytes + bytes;
        Size = SdpSize.Read(Values);
    }

    /// <summary>Takes the values of a calculation, whether it has just ended or was kept.</summary>
    public void Take(JsonObject values)
    {
        Values = values;
        Problem = ActiveProblem.Read(values);
        Size = SdpSize.Read(values);
        Conditions = (string?)values["conditions"] is { } name ? Conditions.Parse(name) : null;
        Refinement = Refinement.Read(values);
        Outcome = Outcome.Read(values);
        if (Outcome is null)
            return;
        Spin = values["spin"].Half();
        J = values["j"].Half();
        Bracket = Bracket.Read(values);
        Correlation = Correlation?.With(values);
        Observables = LatticeValues.Read(values);
    }
}
