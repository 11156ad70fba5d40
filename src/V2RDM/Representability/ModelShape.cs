using V2RDM.Sdp;

namespace V2RDM.Representability;

/// <summary>Tells the solvers, from a plan, how large its program will be and how hard it typically is.</summary>
internal sealed class ModelShape(ModelPlan plan)
{
    /// <summary>With structured blocks, the iterations to 1e-3: for a lattice in waves, and for a molecule.</summary>
    private const double LatticeIterations = 800;
    private const double MoleculeIterations = 250;
    private const double IterationsPerElectron = 28;

    /// <summary>Finding the metric and the bound takes some hundred iterations at any tolerance.</summary>
    private const double MostDigitsSaved = 0.2;

    /// <summary>The factor by which each further digit multiplies the iterations of structured blocks.</summary>
    private const double T2Growth = 3.5;
    private const double T1Growth = 2;

    /// <summary>The product of a block with one column takes this many operations for each element, per site.</summary>
    private const double KernelOperations = 21;

    /// <summary>The duals of a lattice in waves have about one rank for each so many sites.</summary>
    private const double SitesPerRank = 7;

    /// <summary>In a molecule, the ranks of all blocks add up to about the square of the electrons over this.</summary>
    private const double SquaredElectronsPerRank = 5;

    /// <summary>About so many variables make a spin-orbital element.</summary>
    private const double VariablesPerElement = 4;

    /// <summary>
    /// An open shell has blocks for each projection, whose rows and ranks add up to so many times more.
    /// </summary>
    private const double OpenShellRanks = 2.7;

    /// <summary>Two pairs of orbitals have six elements, but a doublet has no variable of rank 2.</summary>
    private const double DoubletElements = 6.0 / 5;

    /// <summary>With 0, 1, 2 or 3 of <see cref="FewestMovable"/>, a rank may be so many times the ample one.</summary>
    private static readonly double[] DegenerateRanks = [9, 9, 9, 5];

    /// <summary>The elements of LᵀL for each variable, and for each four orbitals.</summary>
    private static readonly (double, double) ClosedNormalElements = (8, 0.4);
    private static readonly (double, double) OpenNormalElements = (20, 3.5);

    private static readonly IterationGuess DenseT2 = new(Count: 280, Digits: 3, Growth: 1.8);
    private static readonly IterationGuess ThreePositive = new(Count: 400, Digits: 3, Growth: 3)
    {
        MostSaved = MostDigitsSaved,
    };

    private readonly double variables = plan.CountVariables();
    private readonly bool hasOnlyElements = plan.HasOnlyElements;

    /// <summary>Whether it is a lattice in Bloch waves, which has many small blocks, and nothing of size n⁴.</summary>
    private bool IsInWaves => plan.Sites.Permutations.Length > 0;

    private int Electrons => plan.Spin.Solved.Electrons;

    private bool IsOpenShell => plan.Spin.TwiceHighestRank > 0;

    /// <param name="otherBytes">What the process holds beside the model and its solver.</param>
    public ProgramShape Find(double otherBytes) =>
        new(variables, Array.ConvertAll(plan.Layouts, ShapeOf))
        {
            Iterations = plan.Conditions.Pace switch
            {
                Pace.Slowest => ThreePositive,
                Pace.Slower => DenseT2,
                _ => IterationGuess.Usual,
            },
            LowRank = Array.Exists(plan.Layouts, layout => layout.Condition.HasLowRankDual) ? LowRank() : null,
            EqualityElements = EqualityAssembly.Elements(plan, variables),
            ElementsPerVariable = plan.HasElements && plan.Spin.TwiceHighestRank == 2 ? DoubletElements : 1,
            OtherBytes = otherBytes + RdmModel.Bytes(plan),
        };

    private BlockShape ShapeOf(BlockLayout layout)
    {
        double side = plan.SizeOf(layout);
        double entries = side * (side + 1) / 2 * plan.EntriesPerElement(layout);
        double borderShare = layout.Members.Count(member => member.InBorder) / (double)layout.Members.Length;
        StructureShape structure = new(KernelOperations * side * side / plan.Sites.Count, borderShare * side * side);
        bool isSparser = layout.Spin.IsUncoupled && hasOnlyElements;
        return new((int)side, entries)
        {
            Structure = layout.Condition.HasLowRankDual ? structure : null,
            EntriesInElements = isSparser ? entries / VariablesPerElement : null,
        };
    }

    private LowRankShape LowRank()
    {
        double ampleRank = plan.Sites.Count * (plan.IsComplex ? 2 : 1) / (IsInWaves ? SitesPerRank : 1);
        double totalRank = IsInWaves ? double.PositiveInfinity : Electrons * Electrons / SquaredElectronsPerRank;
        totalRank *= IsOpenShell ? OpenShellRanks : 1;
        double iterations = IsInWaves ? LatticeIterations : MoleculeIterations + IterationsPerElectron * Electrons;
        double growth = plan.Conditions.Pace == Pace.Slower ? T2Growth : T1Growth;

        // The kernels are laid out as the blocks of two indices are, but with every copy.
        BlockLayout[] twoIndex = plan.TwoIndexLayouts;
        return new(ampleRank, totalRank, new(iterations, Digits: 3, growth) { MostSaved = MostDigitsSaved })
        {
            DegenerateRank = ampleRank * DegenerateRanks.ElementAtOrDefault(FewestMovable()),
            KernelElements = twoIndex.Sum(layout => layout.Copies * ShapeOf(layout).Packed),
            EntriesPerElement = twoIndex.Select(plan.EntriesPerElement).DefaultIfEmpty().Average(),
            NormalElements = NormalElements(),
        };
    }

    /// <summary>
    /// The β electrons or the α holes, whichever are fewer. With few, the conditions are nearly exact.
    /// </summary>
    private int FewestMovable()
    {
        int unpaired = plan.Spin.Solved.LeastUnpaired;
        return (Math.Min(Electrons, plan.Sites.Modes - Electrons) - unpaired) / 2;
    }

    /// <summary>
    /// Most variables meet a few others in LᵀL. Those that are diagonal in some orbitals meet all of their kind, and no
    /// symmetry of a molecule thins them out.
    /// </summary>
    private double NormalElements()
    {
        (double perVariable, double perQuadruple) = IsOpenShell ? OpenNormalElements : ClosedNormalElements;
        double quadruples = Math.Pow(plan.Sites.Count, 4);
        double thinning = IsInWaves ? plan.Sites.Permutations.Length * plan.Sites.Permutations.Length : 1;
        return perVariable * variables + perQuadruple * quadruples / thinning;
    }
}
