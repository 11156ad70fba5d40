using V2RDM.Numerics;
using static V2RDM.Correlation.OuterModes;
using static V2RDM.Numerics.DenseTensor;

namespace V2RDM.Correlation;

/// <summary>What one core or virtual orbital adds to the energy, and to the squared orbital gradient.</summary>
internal readonly record struct Share(double Energy, double SquaredGradient);

/// <summary>
/// The nine classes of AC0, each a sum over pairs of modes that are core-virtual (cv), active-virtual (av), core-active
/// (ca) or active-active (aa). Indices: i and j core, t to w active, a and b virtual.
/// </summary>
internal sealed class EnergyClasses
{
    private readonly Spaces spaces;
    private readonly CanonicalOrbitals orbitals;
    private readonly Carriers electrons;
    private readonly OuterModes av;
    private readonly OuterModes ca;
    private readonly ActiveModes aa;
    private readonly ActiveModes aaOfHoles;

    /// <summary>ε(a) − ε(i) at [i, a].</summary>
    private readonly Matrix cv;

    /// <exception cref="InputException">A mode has a negative energy.</exception>
    public EnergyClasses(Spaces spaces, CanonicalOrbitals orbitals, DenseTensor activeIntegrals, WorkerTeam team)
    {
        this.spaces = spaces;
        this.orbitals = orbitals;
        electrons = orbitals.Electrons;
        Carriers holes = electrons.Holes();
        Matrix coreFock = orbitals.CoreFock.Slice(spaces.Core, spaces.Core, spaces.Active, spaces.Active);
        double[] holeLevels = Array.ConvertAll(orbitals.CoreLevels, level => -level);
        av = new(electrons, electrons.GeneralisedFock(coreFock, activeIntegrals), orbitals.VirtualLevels);
        ca = new(holes, holes.GeneralisedFock(coreFock, activeIntegrals), holeLevels);
        aa = ActiveModes.Of(electrons, coreFock, activeIntegrals, team);
        aaOfHoles = aa.OfHoles();

        double[] gaps = [.. holeLevels.SelectMany(_ => orbitals.VirtualLevels, (hole, particle) => hole + particle)];
        cv = Matrix.Over(gaps, spaces.Core, spaces.Virtual);
        if (Array.Exists(gaps, gap => gap <= 0))
        {
            throw new InputException(
                $"AC0 is refused: moving an electron from the core to an empty orbital has a negative energy",
                $"the core is badly chosen, so choose the orbitals by their energy"
            );
        }
    }

    public int DroppedModes => aa.Dropped;

    /// <summary>The classes av-av and av-aa.</summary>
    /// <param name="a">The virtual orbital.</param>
    /// <param name="slice">(a t|u q) at [t, u, q], with q active and then virtual.</param>
    public Share OfVirtual(int a, DenseTensor slice)
    {
        DenseTensor threeActive = slice.Part(.., .., ..spaces.Active);
        DenseTensor twoActive = slice.Part(.., .., spaces.Active..).Permute("tub->tbu");
        ReadOnlySpan<double> coreFock = ToActive(orbitals.CoreFock, spaces.Occupied + a);
        double energy = av.WithOwnKind(a, twoActive) + av.WithActive(a, coreFock, threeActive, aa);

        double[] halfGradient = electrons.GeneralisedFock(coreFock, threeActive);
        return new(energy, 4 * Vectors.Dot(halfGradient, halfGradient));
    }

    /// <summary>The seven classes that have a core orbital.</summary>
    /// <param name="i">That orbital.</param>
    /// <param name="slice">(i p|o q) at [p, o, q], with p and q active and then virtual, and o core and then active.</param>
    public Share OfCore(int i, DenseTensor slice)
    {
        Range active = ..spaces.Active;
        Range empty = spaces.Active..;
        Range occupiedCore = ..spaces.Core;
        Range occupiedActive = spaces.Core..;
        double[] gaps = [.. cv.Row(i)];

        DenseTensor iajb = slice.Part(empty, occupiedCore, empty);
        double energy = PairSum(iajb, iajb.Permute("bja->ajb").Plus(iajb, -2), gaps, cv.Data);

        DenseTensor iatb = slice.Part(empty, occupiedActive, empty);
        energy += av.WithCoreVirtual(iatb.Permute("atb->abt"), iatb.Permute("bta->abt"), gaps);

        DenseTensor itja = slice.Part(active, occupiedCore, empty);
        energy += ca.WithCoreVirtual(slice.Part(empty, occupiedCore, active), itja.Permute("tja->ajt"), gaps);
        energy += ca.WithOwnKind(i, slice.Part(active, occupiedCore, active));

        DenseTensor threeActive = slice.Part(active, occupiedActive, active);
        energy += ca.WithActive(i, ToActive(orbitals.CoreFock, i), threeActive, aaOfHoles);

        DenseTensor coulomb = slice.Part(empty, occupiedActive, active);
        DenseTensor exchange = slice.Part(active, occupiedActive, empty).Permute("uta->atu");
        energy += CoreVirtualWithActive(coulomb, exchange, gaps) + BothOuterKinds(i, coulomb, exchange);
        return new(energy, SquaredGradient(i, threeActive));
    }

    /// <summary>cv-aa, from (a i|t u) and (a t|u i), both at [a, t, u].</summary>
    private double CoreVirtualWithActive(DenseTensor coulomb, DenseTensor exchange, double[] gaps)
    {
        DenseTensor direct = Contract("atu,tuk->ak", coulomb, aa.Densities);
        DenseTensor crossed = Contract("atu,tuk->ak", exchange.Permute("aut->atu"), aa.Densities);
        return PairSum(direct, crossed.Plus(direct, -2), gaps, aa.Energies);
    }

    /// <summary>av-ca, from the same.</summary>
    private double BothOuterKinds(int i, DenseTensor coulomb, DenseTensor exchange)
    {
        DenseTensor d = electrons.Pairs;
        DenseTensor beta = Contract("avw,utvw->atu", coulomb, d).Plus(Contract("awv,uvwt->atu", exchange, d));
        for (int a = 0; a < spaces.Virtual; a++)
        {
            foreach ((int t, double n) in electrons.Occupations.Index())
            {
                beta[a, t, t] += n * orbitals.CoreFock[spaces.Occupied + a, i] - orbitals.Fock[spaces.Occupied + a, i];
                for (int u = 0; u < spaces.Active; u++)
                    beta[a, t, u] += n * (coulomb[a, t, u] - 2 * exchange[a, t, u]);
            }
        }

        DenseTensor direct = ToModes(exchange.Permute("atu->uat"), ca.Densities, av.Densities);
        DenseTensor coupling = ToModes(beta.Permute("atu->uat"), ca.Amplitudes, av.Amplitudes);
        return PairSum(direct, coupling, ca.Energies.Row(i), av.Energies.Data);
    }

    private double SquaredGradient(int i, DenseTensor threeActive)
    {
        double[] withActive = electrons.GeneralisedFock(ToActive(orbitals.CoreFock, i), threeActive);
        Vectors.AddScaled(-2, ToActive(orbitals.Fock, i), withActive);
        ReadOnlySpan<double> withVirtual = orbitals.Fock.Row(i)[spaces.Occupied..];
        return 4 * Vectors.Dot(withActive, withActive) + 16 * Vectors.Dot(withVirtual, withVirtual);
    }

    private Span<double> ToActive(Matrix matrix, int row) => matrix.Row(row).Slice(spaces.Core, spaces.Active);
}
