using System.Diagnostics;
using V2RDM.Correlation;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;

namespace V2RDM.Calculations;

/// <summary>The dynamic correlation of a state, or why there is none.</summary>
internal sealed record CorrelationOutcome
{
    public double? Energy { get; init; }

    public Remark? Refusal { get; init; }

    public Remark[] Remarks { get; init; } = [];

    public double Seconds { get; init; }
}

/// <summary>
/// Finds the dynamic correlation of a finished state. What can be refused before that is refused by the constructor.
/// What is refused later costs the state nothing.
/// </summary>
internal sealed class CorrelationStep
{
    /// <summary>On one thread, with the gathering of the integrals.</summary>
    private const double OperationsPerSecond = 8e9;

    private readonly Hamiltonian hamiltonian;
    private readonly int threads;
    private readonly Spaces spaces;

    /// <summary>The input's orbitals in the order core, active, virtual.</summary>
    private readonly int[] order;

    private CorrelationStep(Hamiltonian hamiltonian, CalculationOptions options)
    {
        this.hamiltonian = hamiltonian;
        threads = options.Threads;
        if (!hamiltonian.HasRealRestrictedOrbitals)
        {
            throw new InputException(
                $"AC0 needs real restricted orbitals and a spin-free Hamiltonian, and not unrestricted or complex ones",
                $"give those of an RHF, ROHF or CASSCF calculation, or leave out {Setting.Correlation}"
            );
        }

        ActiveSpace space = options.ActiveSpace
            ?? throw new InputException(
                $"AC0 correlates the orbitals outside an active space, and there are none",
                $"choose one with {Setting.Cas}, or {Setting.Frozen} and {Setting.Active}"
            );
        (int[] core, int[] active) = space.Resolve(hamiltonian);
        order = [.. core.Union(active).Union(Enumerable.Range(0, hamiltonian.Orbitals))];
        spaces = Spaces.Of(order.Length, core.Length, active.Length, options.Uncorrelated, Setting.Uncorrelated);
    }

    public AddedCost Cost => new(Bytes, Seconds);

    private double Bytes => HeldIntegrals.Bytes(order.Length) + spaces.Bytes(HeldIntegrals.TypicalBatchBytes, threads);

    private double Seconds =>
        (HeldIntegrals.Operations(order.Length) + spaces.Operations) / (OperationsPerSecond * threads);

    /// <summary>Null if the options ask for none.</summary>
    /// <exception cref="InputException">It is impossible for this problem.</exception>
    public static CorrelationStep? For(Hamiltonian hamiltonian, CalculationOptions options)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        if (options.Correlation == CorrelationMethod.Ac0)
            return new(hamiltonian, options);
        if (options.Correlation != CorrelationMethod.None)
            throw new InputException($"The method of {Setting.Correlation} is unknown; use one of the named values.");
        if (options.Uncorrelated != 0)
            throw new InputException($"{Setting.Uncorrelated} needs {Setting.Correlation}; add that, or leave it out.");
        return null;
    }

    public void RequireMemory() =>
        MemoryBudget.Require(Bytes, $"AC0 for {order.Length} orbitals", $"use AC0 from PySCF, which holds only slices");

    public CorrelationOutcome Run(IOutcome active, IProgress<Iterate>? progress, CancellationToken cancellation)
    {
        if (active.Status != Status.Converged)
            return new() { Refusal = new($"AC0 was not added, since the active space did not converge.") };
        var clock = Stopwatch.StartNew();
        return TryToCorrelate(active, progress, cancellation) with { Seconds = clock.Elapsed.TotalSeconds };
    }

    private CorrelationOutcome TryToCorrelate(
        IOutcome active,
        IProgress<Iterate>? progress,
        CancellationToken cancellation
    )
    {
        try
        {
            Ac0Result found = Correlate(active, progress, cancellation);
            bool isOptimised = active.OrbitalRotation is not null;
            IEnumerable<Remark> remarks = found.Remarks(isOptimised, $"add {Setting.OptimizeOrbitals}");
            return new()
            {
                Energy = found.Energy,
                Remarks = [.. remarks, .. IrrepVerdict.DoubtsOf(active.State, "AC0 rests")],
            };
        }
        catch (InputException refusal)
        {
            return new() { Refusal = refusal.Remark };
        }
        catch (OperationCanceledException)
        {
            return new() { Refusal = new($"AC0 was interrupted; the result of the active space stands.") };
        }
        catch (OutOfMemoryException)
        {
            return new() { Refusal = new($"AC0 ran out of memory; use AC0 from PySCF, which holds only slices.") };
        }
    }

    private Ac0Result Correlate(IOutcome active, IProgress<Iterate>? progress, CancellationToken cancellation)
    {
        int n = order.Length;
        FoundState state = active.State;
        Matrix final = active.OrbitalRotation is { } rotation ? Matrix.Over(rotation, n, n) : Matrix.Identity(n);
        var dm1 = Matrix.Over(RdmTensors.SpinSummedValues(state.Rdms[1]), spaces.Active, spaces.Active);
        using var team = new WorkerTeam(threads);
        int core = spaces.Uncorrelated + spaces.Core;
        var source = new HeldIntegrals(hamiltonian.Integrals, final.RowsAt(order), core, dm1, team);

        var standing = new Iterate(active.Effort.Iterations, state.Energy, state.Energy, 0);
        var method = new Ac0(spaces, source, team)
        {
            Progress = share => progress?.Report(standing with { CorrelatedShare = share }),
            Cancellation = cancellation,
        };
        return method.Run(dm1, RdmTensors.SpinSummedValues(state.Rdms[2]));
    }
}
