using System.Numerics;
using V2RDM.Numerics;
using V2RDM.Sdp;
using V2RDM.Spin;

namespace V2RDM.Representability;

/// <summary>
/// Reads a dual solution as an identity among operators: H − E is a sum of squares, and of products that vanish on
/// the state. It is for real restricted orbitals, and no irrep.
/// </summary>
/// <param name="model">The model that was solved.</param>
/// <param name="proof">The dual solution.</param>
/// <param name="images">The identity over the input's orbitals is the average of these.</param>
internal sealed class SumOfSquares(RdmModel model, Proof proof, OrbitalImage[] images)
{
    /// <summary>A family has so few operators that the coefficients of one word take no more numbers.</summary>
    private const double NumbersAtOnce = 2e6;

    private readonly ModelPlan plan = model.Plan;

    public SpinModel Spin => plan.Spin;

    /// <summary>One family, with the tensors that turn it, on each thread.</summary>
    public static double Bytes(int threads) => 8 * NumbersAtOnce * sizeof(double) * threads;

    /// <summary>The families over the input's orbitals. They are made a few at a time, as they are asked for.</summary>
    public IEnumerable<OperatorFamily> Families(WorkerTeam team)
    {
        DualPoint positive = proof.Dense.MadePositive();
        var dense = new Matrix[model.DenseLayouts.Length];
        OperatorFamily[] multipliers = [];
        void Prepare(int item, int worker)
        {
            if (item == 0)
                multipliers = Multipliers(positive.Gradient());
            else
                dense[item - 1] = positive.Factor(item - 1);
        }

        team.For(dense.Length + 1, Prepare);
        BlockLayout[] structured = plan.Divide(proof.Factors.Length).Structured;
        BlockLayout[] layouts = [.. model.DenseLayouts, .. structured];
        Matrix[] factors = [.. dense, .. proof.Factors];
        List<Func<OperatorFamily>> makers = [];
        foreach ((BlockLayout layout, Matrix factor) in layouts.Zip(factors))
        {
            foreach (Matrix part in Divided(layout, factor))
                makers.Add(() => Squares(layout, part));
        }

        foreach (OperatorFamily family in multipliers)
            makers.Add(() => family);
        List<(Func<OperatorFamily> Make, OrbitalImage Image)> jobs = [];
        foreach (Func<OperatorFamily> make in makers)
            jobs.AddRange(images.Select(image => (make, image)));
        foreach ((Func<OperatorFamily> Make, OrbitalImage Image)[] batch in jobs.Chunk(team.Size))
        {
            var made = new OperatorFamily[batch.Length][];
            team.For(batch.Length, (k, _) => made[k] = batch[k].Image.Of(batch[k].Make()));
            foreach (OperatorFamily family in made.SelectMany(own => own).Where(family => family.Terms.Count > 0))
                yield return family;
            Garbage.KeepDown();
        }
    }

    /// <summary>The ladders of a monomial on the ranks of a member's sites, moved to those sites.</summary>
    private static int[] Ladders(Monomial monomial, int[] siteOfRank)
    {
        IEnumerable<int> Of(ulong modes, bool creates)
        {
            for (; modes != 0; modes &= modes - 1)
            {
                (int rank, int spin) = Math.DivRem(BitOperations.TrailingZeroCount(modes), 2);
                yield return Term.Ladder(2 * siteOfRank[rank] + spin, creates);
            }
        }

        return [.. Of(monomial.Creators, creates: true), .. Of(monomial.Annihilators, creates: false).Reverse()];
    }

    /// <summary>
    /// What a row of a block stands for, as a sum of weight · O(m) S₋^j. In a channel S′ that makes the state
    /// Σ ⟨S M; λ m | S′ S′⟩ O(m) |S M⟩ of the highest weight |S S⟩.
    /// </summary>
    private static IEnumerable<(int TwiceProjection, int Lowerings, double Weight)> Components(
        SpinLabel label,
        int rank
    )
    {
        if (label.TwiceSpin is not { } spin)
        {
            yield return (label.TwiceLabel, 0, 1);
            yield break;
        }

        // The norm of S₋^j |S S⟩.
        double norm = 1;
        for (int j = 0, m = label.FirstProjection; j <= spin && m <= rank; j++, m += 2)
        {
            int lowered = spin - 2 * j;
            yield return (m, j, ClebschGordan.Coefficient(spin, lowered, rank, m, label.TwiceLabel) / norm);
            norm *= ClebschGordan.Raising(spin, lowered - 2);
        }
    }

    private IEnumerable<Matrix> Divided(BlockLayout layout, Matrix factor)
    {
        double tuples = Math.Pow(plan.Sites.Count, layout.Condition.Pattern.Length);
        int most = (int)Math.Max(1, NumbersAtOnce / tuples);
        for (int first = 0; first < factor.Columns; first += most)
            yield return factor.ColumnRange(first, Math.Min(most, factor.Columns - first));
    }

    /// <summary>An operator for each column of a factor of Z.</summary>
    private static OperatorFamily Squares(BlockLayout layout, Matrix factor)
    {
        FamilyKind kind = layout.Condition.Anticommutator ? FamilyKind.Anticommutator : FamilyKind.Square;
        var family = new OperatorFamily(kind, factor.Columns);
        foreach ((int row, Member member) in layout.Members.Index())
        {
            int[] siteOfRank = [.. member.Sites];
            Array.Sort(siteOfRank);
            foreach ((int m, int lowerings, double weight) in Components(layout.Spin, member.Local.TwiceRank))
            {
                foreach ((Monomial monomial, double value) in member.Local[m].Terms)
                    family.Add(Ladders(monomial, siteOfRank), lowerings, weight * value, factor.Row(row));
            }
        }

        return family;
    }

    /// <summary>The operators X whose vanishing products make up a gradient.</summary>
    private OperatorFamily[] Multipliers(double[] gradient)
    {
        var assembly = new EqualityAssembly(model.Variables, model.Strings);
        (SparseRows rows, List<Multiplier> meanings) = assembly.AssembleProducts(plan.Spin, plan.Momentum!);
        double[] weights = new Equalities(rows, gradient.Length).Combination(gradient, rows);
        var families = new OrderedDictionary<FamilyKind, OperatorFamily>();
        foreach ((Multiplier meaning, double weight) in meanings.Zip(weights).Where(row => row.Second != 0))
        {
            IEnumerable<int> creators = meaning.Creators.Select(mode => Term.Ladder(mode, creates: true));
            IEnumerable<int> annihilators = meaning.Annihilators.Select(mode => Term.Ladder(mode, creates: false));
            families.TryAdd(meaning.Kind, new(meaning.Kind, count: 1));
            families[meaning.Kind].Add([.. creators, .. annihilators.Reverse()], lowerings: 0, weight, [1]);
        }

        return [.. families.Values];
    }
}
