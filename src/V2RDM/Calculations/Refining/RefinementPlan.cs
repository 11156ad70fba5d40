using V2RDM.Hamiltonians;
using V2RDM.Representability;
using V2RDM.Spin;

namespace V2RDM.Calculations;

/// <summary>
/// The most orbitals of a refinement, and its refusals, before anything is solved. They follow from the cost alone, at
/// the lowest spin and on one thread of a fixed machine. So they are the same for every spin and geometry.
/// </summary>
internal sealed class RefinementPlan
{
    /// <summary>The spread is that between the size and one of so many orbitals more, or else fewer.</summary>
    public const int SizeStep = 2;

    /// <summary>An FCI of the whole space is quick if it would typically take no more seconds than this.</summary>
    private const double QuickSeconds = 10;

    /// <summary>The time of both inner spaces, and of the choice of their size, over that of the larger.</summary>
    private const double SecondSpace = 1.5;

    /// <summary>
    /// For conditions on the 2-, 3- and 4-RDM, the orbitals in which both inner runs take some seconds. Two more take
    /// ten times as long.
    /// </summary>
    private static readonly int[] AffordableSizes = [12, 8, 6];

    private readonly Hamiltonian active;
    private readonly SolveSpec spec;

    /// <param name="active">The Hamiltonian that is solved.</param>
    /// <param name="spec">Its solve.</param>
    /// <param name="given">The inner orbitals that the user has asked for, if any.</param>
    /// <exception cref="InputException">It is impossible for this problem, or does not fit in memory.</exception>
    public RefinementPlan(Hamiltonian active, SolveSpec spec, int? given)
    {
        this.active = active;
        this.spec = spec;
        IsSizeGiven = given is not null;
        Size = given ?? DefaultSize(spec.Conditions);
        if (!IsExact)
            RefuseKind();
        int fewest = IsExact ? 1 : Math.Max(1, spec.Sector.LeastUnpaired);
        if (Size < fewest || Size > active.Orbitals)
        {
            throw new InputException(
                $"{Size} inner orbitals are impossible for this spin in {active.Orbitals} orbitals",
                $"give {Setting.InnerOrbitals} from {fewest} to {active.Orbitals}"
            );
        }

        Cost = Estimate();
    }

    public int Size { get; }

    /// <summary>The size at the point before on a curve, which this one keeps so that the curve has no step.</summary>
    public int? NeighbourSize { get; init; }

    public bool IsSizeGiven { get; }

    /// <summary>Whether the inner space is the whole, so that the estimate is FCI's energy.</summary>
    public bool IsExact => Size == active.Orbitals;

    public AddedCost Cost { get; }

    private int DefaultSize(Conditions conditions)
    {
        int affordable = AffordableSizes[conditions.Order - 2];
        int size = Math.Max(affordable, spec.Sector.LeastUnpaired + SizeStep);
        bool isQuick = FciSolve.TypicalSeconds(active, unpaired: active.Electrons % 2) <= QuickSeconds;
        return isQuick ? active.Orbitals : Math.Min(size, active.Orbitals);
    }

    private void RefuseKind()
    {
        FormattableString remedy = $"leave out {Setting.Refine}, and use {Setting.Bracket} for the error";
        if (active.Origin.IsLatticeModel)
        {
            throw new InputException(
                $"The refinement needs a few orbitals that hold most of the correlation, and a lattice has none",
                remedy
            );
        }

        if (!active.HasRealRestrictedOrbitals)
        {
            throw new InputException(
                $"Beyond the reach of FCI, the refinement needs real restricted orbitals and a spin-free Hamiltonian",
                $"give those of an RHF, ROHF or CASSCF calculation, or leave out {Setting.Refine}"
            );
        }
    }

    /// <summary>The solve has let go of its memory by then, and an inner one needs no more. FCI may.</summary>
    private AddedCost Estimate()
    {
        InnerSpace space = IsExact ? new(active, spec.Sector with { Irrep = null }, SplitsLevel: false) : StandIn();
        var fci = new FciSolve(space.Sector, spec.UseSymmetry);
        if (!fci.Fits(space.Hamiltonian))
        {
            throw new InputException(
                $"FCI in the {Size} inner orbitals of the refinement is too large",
                $"give fewer {Setting.InnerOrbitals}"
            );
        }

        double fciSeconds = FciSolve.TypicalSeconds(space.Hamiltonian, spec.Sector.LeastUnpaired) / spec.Threads;
        double seconds = IsExact ? fciSeconds : SecondSpace * (fciSeconds + SecondsOfSolve(space));
        return new(fci.Plan(space.Hamiltonian).Bytes, seconds);
    }

    private double SecondsOfSolve(InnerSpace space)
    {
        var problem = new PreparedProblem(space.Hamiltonian, InnerRuns.SpecWithin(spec, space));
        return problem.Size.TypicalTime.TotalSeconds;
    }

    /// <summary>As many of the input's orbitals, as near to half filled as can be: no inner space costs more.</summary>
    private InnerSpace StandIn()
    {
        int frozen = Math.Clamp((active.Electrons - Size) / 2, 0, active.Orbitals - Size);
        Hamiltonian inner = active.InActiveSpace(new(frozen, Size));
        int unpaired = Math.Min(spec.Sector.LeastUnpaired, Math.Min(inner.Electrons, inner.Modes - inner.Electrons));
        HalfInteger spin = HalfInteger.FromTwice(unpaired);
        return new(inner, new(inner.Electrons, spin, spin), SplitsLevel: false);
    }
}
