using V2RDM.Calculations;
using V2RDM.Formats;
using V2RDM.Hamiltonians;
using V2RDM.Representability;
using V2RDM.Sdp;
using V2RDM.Spin;
using static System.FormattableString;

namespace V2RDM.Sweep;

/// <summary>Makes the problem of one seed. Families take turns, and all else is drawn at random.</summary>
internal sealed class CaseMaker
{
    /// <summary>The families from <see cref="Family.LowRank"/> on have the seeds from this one.</summary>
    public const int FirstThreeIndexSeed = 100_000;

    /// <summary>Those from this one are all of <see cref="Family.Irrep"/>.</summary>
    public const int FirstIrrepSeed = 200_000;

    /// <summary>The least side of a block that those families structure.</summary>
    private const int LeastStructuredSide = 8;

    private static readonly string[] LowRankSets = ["DQGT2p", "DQGT2p", "DQGT2p", "DQGT1T2p", "DQGT1", "DQGT2"];

    /// <summary>
    /// Every other set of conditions, DQG most often, with the most orbitals that keep a problem quick.
    /// </summary>
    private static readonly (string Name, int MostOrbitals)[] Sets =
    [
        ("DQG", 6),
        ("DQG", 6),
        ("DQG", 6),
        ("DQG", 6),
        ("D", 6),
        ("DQ", 6),
        ("DG", 6),
        ("DQGT1", 5),
        ("DQGT2", 4),
        ("DQGT2p", 5),
        ("DQGT1T2", 4),
        ("DQGT1T2p", 4),
        ("DQG+D3", 4),
        ("DQG+D4", 4),
    ];

    /// <summary>Stretched molecules and separated atoms, of six orbitals or fewer.</summary>
    private static readonly string[] Molecules =
    [
        "n2_curve/r1.5",
        "n2_curve/r2.0",
        "n2_curve/r3.0",
        "hard/n2_4A",
        "hard/h2o_far",
        "hard/ch_far",
        "hard/ch_rad",
        "hard/he2_311",
        "hard/h4_5",
        "h4_chain",
        "h6_chain",
        "lih_sto3g",
    ];

    /// <summary>Molecules whose files have labels of irreps.</summary>
    private static readonly string[] LabelledMolecules = ["n2_cas66_r1.1", "n2_cas66_r2.0", "h6_chain", "h2co_cas1010"];

    private readonly int seed;
    private readonly string data;
    private readonly Random random;
    private readonly Family family;
    private readonly string conditions;
    private readonly int orbitals;

    /// <param name="seed">The seed.</param>
    /// <param name="data">The folder of the sample data.</param>
    public CaseMaker(int seed, string data)
    {
        this.seed = seed;
        this.data = data;
        random = new Random(seed);
        Family[] all = Enum.GetValues<Family>();
        Family[] families = seed switch
        {
            < FirstThreeIndexSeed => all[..(int)Family.LowRank],
            < FirstIrrepSeed => all[(int)Family.LowRank..(int)Family.Irrep],
            _ => [Family.Irrep],
        };
        family = families[seed % families.Length];
        (conditions, int mostOrbitals) = family switch
        {
            Family.LowRank => (Pick(LowRankSets), 6),
            Family.LowRankOpenShell or Family.LowRankSteep => (Pick(LowRankSets), 5),
            Family.ThreePositive => ("3POS", Pick(4, 4, 5)),
            Family.Irrep => Pick(("DQG", 6), ("DQG", 6), ("DG", 6), ("DQGT1", 5), ("DQGT2p", 5), ("DQGT2p", 5)),
            _ => Pick(Sets),
        };
        int fewestOrbitals = family < Family.LowRank ? 3 : 4;
        orbitals = random.Next(Math.Max(fewestOrbitals, mostOrbitals - 2), mostOrbitals + 1);
    }

    private bool IsLowRank => family is Family.LowRank or Family.LowRankOpenShell or Family.LowRankSteep;

    public SweepCase Make()
    {
        (string name, Hamiltonian hamiltonian) = MakeHamiltonian();
        HalfInteger spin = PickSpin(hamiltonian);
        bool anySpin = random.Next(8) == 0 && family != Family.LowRank;
        var options = new SolveOptions
        {
            Threads = 1,
            Spin = anySpin ? (HalfInteger?)null : spin,
            AnySpin = anySpin,
            Conditions = Conditions.Parse(conditions),
            SpinConditions =
                random.Next(5) == 0 && family != Family.LowRank ? SpinConditions.Trace : SpinConditions.Coupled,
            Tolerance = IsLowRank ? Pick(1e-2, 1e-3, 1e-3, 1e-4, 1e-5) : Pick(1e-2, 1e-4, 1e-6, 1e-6, 1e-8),
            Solver = IsLowRank ? SolverSettings.Default.StructuringFrom(LeastStructuredSide) : SolverSettings.Default,
        };

        // Symmetry or a saturated spin can leave every block too small to be structured. Those of T2' are the largest.
        if (IsLowRank && PreparedProblem.Of(hamiltonian, options).Costs.StructuredBlocks == 0)
        {
            SolverSettings fromSmaller = options.Solver.StructuringFrom(LeastStructuredSide / 2);
            options = options with { Conditions = Conditions.Parse("DQGT1T2p"), Solver = fromSmaller };
        }

        if (family == Family.Irrep)
            options = WithIrrep(hamiltonian, options);

        Hamiltonian? neighbour =
            family == Family.WarmStart
                ? Lattice(Pick(0.1, 16, 40, -6), hamiltonian.Electrons, periodic: true).Hamiltonian
                : null;
        return new(seed, family, name, hamiltonian, options, neighbour);
    }

    private SolveOptions WithIrrep(Hamiltonian hamiltonian, SolveOptions free)
    {
        int[] irreps = hamiltonian.Origin.Irreps!.WithStates(free.Validate(hamiltonian));
        SolveOptions options = free with { Irrep = Pick(irreps), Tolerance = Pick(1e-2, 1e-3, 1e-4, 1e-6) };
        bool isStructured = options.Tolerance > 1e-5 && random.Next(2) == 0;
        return isStructured ? options with { Solver = options.Solver.StructuringFrom(LeastStructuredSide) } : options;
    }

    private (string, Hamiltonian) Symmetric(int electrons)
    {
        int irreps = Pick(2, 4, 4, 8);
        var labels = new IrrepLabels([.. Enumerable.Range(0, orbitals).Select(_ => random.Next(irreps))], Origin: 1);
        Hamiltonian broken = Model.Random(orbitals, random).With(electrons);
        return ($"random with the parities {string.Concat(labels.Parities)}", broken.WithLabels(labels).Symmetrised());
    }

    private HalfInteger PickSpin(Hamiltonian hamiltonian)
    {
        int highest = Math.Min(hamiltonian.Electrons, 2 * hamiltonian.Orbitals - hamiltonian.Electrons);
        int choices = family switch
        {
            Family.HighSpin => Math.Min(2, highest / 2 + 1),
            Family.LowRankOpenShell => (highest + 1) / 2,
            _ => highest / 2 + 1,
        };
        int belowHighest = random.Next(choices);
        bool isOftenLow = family is Family.Stretched or Family.StrongU or Family.WarmStart or Family.LowRankSteep;
        bool isLow = family == Family.LowRank || (isOftenLow && random.Next(2) == 0);
        return HalfInteger.FromTwice(isLow ? highest % 2 : highest - 2 * belowHighest);
    }

    private (string Name, Hamiltonian Hamiltonian) MakeHamiltonian()
    {
        int nearHalf = orbitals + Pick(-1, 0, 0, 1);
        int any = random.Next(2, 2 * orbitals - 1);
        return family switch
        {
            Family.Stretched => random.Next(3) == 0 ? Chain(nearHalf) : Molecule(),
            Family.Separated => Fragments(any),
            Family.FewHoles => AnyModel(2 * orbitals - random.Next(1, 4)),
            Family.HighSpin => AnyModel(nearHalf),
            Family.StrongU => Lattice(Pick(20, 50, 100, 300, 1000), nearHalf, random.Next(2) == 0),
            Family.AttractiveU => Lattice(-Pick(1, 4, 8, 20, 100), any, random.Next(2) == 0),
            Family.ScaledUnits => Scaled(Pick(1e-3, 27.2, 627.5), nearHalf),
            Family.WarmStart => Lattice(Pick(0.5, 1, 4, 10), nearHalf, periodic: true),
            Family.LowRank => AnyModel(2 * random.Next(2, orbitals - 1)),
            Family.LowRankOpenShell or Family.ThreePositive => random.Next(3) == 0 ? Molecule() : AnyModel(nearHalf),
            Family.Irrep => random.Next(3) == 0 ? Molecule(LabelledMolecules) : Symmetric(any),
            Family.LowRankSteep => WithCore(orbitals + random.Next(3)),
            _ => ("random", Model.Random(orbitals, random).With(any)),
        };
    }

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private (string, Hamiltonian) AnyModel(int electrons) =>
        random.Next(3) switch
        {
            0 => Chain(electrons),
            1 => Lattice(Pick(0.01, 2, 4, 8), electrons, random.Next(2) == 0),
            _ => ("random", Model.Random(orbitals, random).With(electrons)),
        };

    private (string Name, Hamiltonian Hamiltonian) Lattice(double u, int electrons, bool periodic)
    {
        string name = Invariant($"{(periodic ? "ring" : "open chain")} at U = {u}");
        return (name, HubbardModel.Create([orbitals], u, periodic: periodic, electrons: electrons));
    }

    private Model ChainModel(int sites) =>
        Model.Chain([.. Enumerable.Range(1, sites - 1).Select(_ => Pick(1, 1, 1.1, 1.5, 2.5))]);

    private (string, Hamiltonian) Chain(int electrons) => ("stretched chain", ChainModel(orbitals).With(electrons));

    private (string, Hamiltonian) Scaled(double unit, int electrons)
    {
        Model model = random.Next(2) == 0 ? ChainModel(orbitals) : Model.Random(orbitals, random);
        return (Invariant($"units times {unit}"), model.With(electrons, unit));
    }

    private (string, Hamiltonian) WithCore(int electrons)
    {
        double depth = Pick(5, 20, 100, 300);
        Model model = Model.Random(orbitals, random).Shifted(0, -depth).Shifted(orbitals - 1, Pick(0, 3, 30));
        return (Invariant($"a core at {-depth}"), model.With(electrons));
    }

    private (string, Hamiltonian) Fragments(int electrons)
    {
        double hopping = Pick(0, 0, 1e-6, 1e-3);
        Model Part(int size) => random.Next(2) == 0 ? ChainModel(size) : Model.Random(size, random);
        Model left = Part(orbitals / 2);
        Model right = orbitals % 2 == 0 && random.Next(2) == 0 ? left : Part(orbitals - left.Size);
        return (Invariant($"fragments joined by {hopping}"), Model.Fragments(left, right, hopping).With(electrons));
    }

    /// <summary>A molecule or one of its ions, cut to the orbitals around its Fermi level.</summary>
    private (string, Hamiltonian) Molecule(string[]? names = null)
    {
        string name = Pick(names ?? Molecules);
        string path = Path.Combine(data, name + ".fcidump");
        Hamiltonian neutral = Fcidump.Read(path).Hamiltonian;
        int electrons = neutral.Electrons + Pick(-1, 0, 0, 1);
        int active = Math.Min(orbitals, neutral.Orbitals);
        int frozen = Math.Clamp((electrons - active + 1) / 2, 0, neutral.Orbitals - active);
        return (
            name,
            Fcidump.Read(path, new() { Electrons = electrons }).Hamiltonian.InActiveSpace(new(frozen, active))
        );
    }
}
