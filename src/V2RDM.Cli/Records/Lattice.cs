using System.Text.Json.Nodes;
using V2RDM.Hamiltonians;
using V2RDM.Rdms;
using static System.FormattableString;

namespace V2RDM.Cli;

/// <summary>What reports need to know of a Hubbard model.</summary>
/// <param name="Model">The model.</param>
/// <param name="NamesT2">Whether --t2 was given.</param>
/// <param name="NamesV">Whether --v was given.</param>
internal sealed record Lattice(HubbardLattice Model, bool NamesT2, bool NamesV)
{
    public int Sites => Model.Lengths.Aggregate(1, (sites, length) => unchecked(sites * length));

    public double? T2 => NamesT2 ? Model.T2 : null;

    public double? V => NamesV ? Model.V : null;

    /// <summary>The end of a run's name that tells t2 and V, where they were given.</summary>
    public string Terms => (NamesT2 ? Invariant($" t2={T2}") : "") + (NamesV ? Invariant($" V={V}") : "");

    /// <summary>A component of a wave vector, in units of π from −1 to 1.</summary>
    /// <param name="direction">Its direction.</param>
    /// <param name="index">Its place along that.</param>
    /// <param name="isOfElectrons">Whether it is a k, which an antiperiodic edge shifts, and not a q.</param>
    public double WaveNumber(int direction, int index, bool isOfElectrons)
    {
        int length = Model.Lengths[direction];
        bool isShifted =
            isOfElectrons
            && length > 2
            && Model.Boundaries[direction % Model.Boundaries.Count] == Boundary.Antiperiodic;
        int halves = 2 * index + (isShifted ? 1 : 0);
        return (halves > length ? halves - 2.0 * length : halves) / length;
    }

    /// <summary>The wave vector at a place of a list of <see cref="LatticeObservables"/>.</summary>
    public double[] WaveVector(int place, bool isOfElectrons)
    {
        var vector = new double[Model.Lengths.Count];
        for (int d = vector.Length - 1; d >= 0; place /= Model.Lengths[d], d--)
            vector[d] = WaveNumber(d, place % Model.Lengths[d], isOfElectrons);
        return vector;
    }
}

/// <summary>The <see cref="LatticeObservables"/> of a run, which a kept record can give back.</summary>
internal sealed record LatticeValues(
    double DoubleOccupancy,
    IReadOnlyList<double> Momenta,
    IReadOnlyList<double> Spins,
    IReadOnlyList<double> Charges
)
{
    public static LatticeValues? Read(JsonObject values) =>
        (double?)values["double_occupancy"] is { } pairs
            ? new(
                pairs,
                values.Required("momentum_distribution").Numbers(),
                values.Required("spin_structure_factor").Numbers(),
                values.Required("charge_structure_factor").Numbers()
            )
            : null;

    /// <summary>The three lists, each with its name.</summary>
    public (string Name, IReadOnlyList<double> Values, bool IsOfElectrons)[] Maps =>
        [
            ("Occupation n(k)", Momenta, true),
            ("Spin factor S(q)", Spins, false),
            ("Charge factor N(q)", Charges, false),
        ];
}
