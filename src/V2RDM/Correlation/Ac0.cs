using V2RDM.Numerics;

namespace V2RDM.Correlation;

/// <summary>The outcome of <see cref="Ac0"/>.</summary>
/// <param name="Energy">What it adds to the energy of the active space, in hartree. The sum is no bound.</param>
/// <param name="Gradient">The norm of the orbital gradient, in hartree per radian.</param>
/// <param name="DroppedModes">The unstable modes within the active space.</param>
internal sealed record Ac0Result(double Energy, double Gradient, int DroppedModes)
{
    /// <summary>A converged CASSCF leaves less than this gradient, and Hartree-Fock orbitals ten times more.</summary>
    private const double LargestGradient = 2e-3;

    /// <param name="areOptimised">Whether the caller vouches for the orbitals.</param>
    /// <param name="remedy">How they would be optimised.</param>
    public IEnumerable<Remark> Remarks(bool areOptimised, FormattableString remedy)
    {
        if (!areOptimised && Gradient > LargestGradient)
        {
            yield return new(
                $"the orbitals are not optimised (gradient {Gradient:G2}), which can put AC0 off by tens of mEh",
                remedy
            );
        }

        if (DroppedModes > 0)
        {
            yield return new(
                $"AC0 dropped {DroppedModes} unstable modes of the active space",
                $"unless the state is an excited or a degenerate one, solve it to a tighter {Setting.Tolerance}"
            );
        }
    }
}

/// <summary>
/// Dynamic correlation by the linearised adiabatic connection of Pastorczak and Pernal, from the 1- and 2-RDM of an
/// active space. Each core and virtual orbital is one item of work, so neither threads nor batches change a bit.
/// </summary>
/// <param name="spaces">The orbitals.</param>
/// <param name="source">Their integrals.</param>
/// <param name="team">The threads.</param>
internal sealed class Ac0(Spaces spaces, ISliceSource source, WorkerTeam team)
{
    private readonly List<Share> shares = [];
    private double done;

    /// <summary>Gets the share of the work that is done, after each batch.</summary>
    public Action<double>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <param name="dm1">The 1-RDM, summed over spin.</param>
    /// <param name="dm2">The same of ⟨p† r† s q⟩, at ((p·n + q)·n + r)·n + s.</param>
    /// <exception cref="InputException">A mode has a negative energy, or the work does not fit in memory.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public Ac0Result Run(Matrix dm1, double[] dm2)
    {
        FormattableString remedy = $"use fewer {Setting.Threads} or a smaller basis";
        MemoryBudget.Require(spaces.Bytes(source.BatchBytes, team.Size), $"AC0", remedy);
        Cancellation.ThrowIfCancellationRequested();
        var orbitals = new CanonicalOrbitals(spaces, source, dm1, dm2, team);
        source.Use(orbitals.Rows, spaces.Occupied);

        Range active = spaces.Core..spaces.Occupied;
        Range beyondCore = spaces.Core..(spaces.Occupied + spaces.Virtual);
        var classes = new EnergyClasses(spaces, orbitals, source.Slice(active, active, active, active), team);
        foreach ((int first, int end) in Batches(spaces.Virtual, spaces.VirtualSliceLength))
        {
            Range batch = (spaces.Occupied + first)..(spaces.Occupied + end);
            DenseTensor slice = source.Slice(active, batch, active, beyondCore);
            Add(end - first, slice, item => classes.OfVirtual(first + item, slice.At(1, item)));
        }

        foreach ((int first, int end) in Batches(spaces.Core, spaces.CoreSliceLength))
        {
            DenseTensor slice = source.Slice(first..end, beyondCore, 0..spaces.Occupied, beyondCore);
            Add(end - first, slice, item => classes.OfCore(first + item, slice.At(0, item)));
        }

        double gradient = Math.Sqrt(shares.Sum(share => share.SquaredGradient));
        return new(shares.Sum(share => share.Energy), gradient, classes.DroppedModes);
    }

    private IEnumerable<(int First, int End)> Batches(int count, double lengthOfEach)
    {
        int size = (int)Math.Clamp(source.BatchBytes / (sizeof(double) * lengthOfEach), 1, count + 1);
        for (int first = 0; first < count; first += size)
            yield return (first, Math.Min(first + size, count));
    }

    private void Add(int count, DenseTensor slice, Func<int, Share> shareOf)
    {
        var batch = new Share[count];
        void Work(int item, int worker)
        {
            Cancellation.ThrowIfCancellationRequested();
            batch[item] = shareOf(item);
        }

        team.For(count, Work);
        shares.AddRange(batch);
        done += slice.Data.Length;
        Progress?.Invoke(done / (spaces.Core * spaces.CoreSliceLength + spaces.Virtual * spaces.VirtualSliceLength));
    }
}
