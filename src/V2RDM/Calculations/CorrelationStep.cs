using System.Diagnostics;
using V2RDM.Correlation;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;

namespace V2RDM.Calculations;

/// <summary>
/// Adds dynamic correlation to a finished calculation. What can be refused before that is refused by the constructor.
/// What is refused later costs the result nothing.
/// </summary>
internal sealed class CorrelationStep
{
    /// <summary>On one thread, with the gathering of the integrals.</summary>
    private const double OperationsPerSecond = 8e9;

    private readonly Hamiltonian hamiltonian;
    private readonly CalculationOptions options;
    private readonly Spaces spaces;

    /// <summary>The input's orbitals in the order core, active, virtual.</summary>
    private readonly int[] order;

    private CorrelationStep(Hamiltonian hamiltonian, CalculationOptions options)
    {
        this.hamiltonian = hamiltonian;
        this.options = options;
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

    public double Bytes =>
        HeldIntegrals.Bytes(order.Length) + spaces.Bytes(HeldIntegrals.TypicalBatchBytes, options.Threads);

    public double Seconds =>
        (HeldIntegrals.Operations(order.Length) + spaces.Operations) / (OperationsPerSecond * options.Threads);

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

    public void AddTo(CalculationResult result, IProgress<Iterate>? progress, CancellationToken cancellation)
    {
        if (result.Status != Status.Converged)
        {
            result.CorrelationRefusal = new($"AC0 was not added, since the active space did not converge.");
            return;
        }

        var clock = Stopwatch.StartNew();
        try
        {
            Ac0Result found = Run(result, progress, cancellation);
            result.CorrelationEnergy = found.Energy;
            IEnumerable<Remark> remarks = found.Remarks(options.OptimizeOrbitals, $"add {Setting.OptimizeOrbitals}");
            result.Remarks = [.. result.Remarks, .. remarks];
        }
        catch (InputException refusal)
        {
            result.CorrelationRefusal = refusal.Remark;
        }
        catch (OperationCanceledException)
        {
            result.CorrelationRefusal = new($"AC0 was interrupted; the result of the active space stands.");
        }
        catch (OutOfMemoryException)
        {
            result.CorrelationRefusal = new($"AC0 ran out of memory; use AC0 from PySCF, which holds only slices.");
        }

        result.AddTime(Phase.Correlation, clock.Elapsed);
    }

    private Ac0Result Run(CalculationResult result, IProgress<Iterate>? progress, CancellationToken cancellation)
    {
        int n = order.Length;
        Matrix final = result.OrbitalRotation is { } rotation ? Matrix.Over([.. rotation], n, n) : Matrix.Identity(n);
        var dm1 = Matrix.Over(RdmTensors.SpinSummedValues(result.Rdms[1]), spaces.Active, spaces.Active);
        using var team = new WorkerTeam(options.Threads);
        int core = spaces.Uncorrelated + spaces.Core;
        var source = new HeldIntegrals(hamiltonian.Integrals, final.RowsAt(order), core, dm1, team);

        var standing = new Iterate(result.Iterations, result.Energy, result.Energy, 0);
        var method = new Ac0(spaces, source, team)
        {
            Progress = share => progress?.Report(standing with { CorrelatedShare = share }),
            Cancellation = cancellation,
        };
        return method.Run(dm1, RdmTensors.SpinSummedValues(result.Rdms[2]));
    }
}
