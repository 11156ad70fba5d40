using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Rdms;

/// <summary>
/// The component (λ, μ) of a family of p-particle creation operators C that are irreducible under spin, or under J for
/// an atomic shell. Two of them select a block ⟨C C′†⟩ of an RDM.
/// </summary>
public abstract class TensorComponent
{
    private protected TensorComponent(int order, int modes, int twiceRank, int twiceProjection, int multiplet)
    {
        Order = order;
        Modes = modes;
        Rank = HalfInteger.FromTwice(twiceRank);
        Projection = HalfInteger.FromTwice(twiceProjection);
        Multiplet = multiplet;
    }

    /// <summary>The number of particles p.</summary>
    public int Order { get; }

    /// <summary>λ.</summary>
    public HalfInteger Rank { get; }

    /// <summary>μ.</summary>
    public HalfInteger Projection { get; }

    /// <summary>Tells spin couplings of equal λ apart, from 0.</summary>
    public int Multiplet { get; }

    /// <summary>
    /// The operators in the family. Under spin there are n^p: number (i·n + j)·n + k is the C_ijk of Liebert, Schilling
    /// and Mazziotti, whose leftmost creator is on orbital k. Under J they are the orthogonal couplings to λ, each of
    /// squared norm p!.
    /// </summary>
    public abstract int Count { get; }

    internal int Modes { get; }

    /// <summary>Whether it belongs to a complete orthogonal set, from whose blocks a matrix can be rebuilt.</summary>
    internal virtual bool IsOrthogonal => true;

    /// <summary>λ and μ, and the multiplet if it is not the first.</summary>
    public override string ToString() => $"{Rank},{Projection}" + new string('\'', Multiplet);

    internal static TensorComponent[] OfSpin(SpinFunction[] functions, int orbitals, bool orthogonal) =>
        Array.ConvertAll<SpinFunction, TensorComponent>(functions, function => new SpinComponent(
            function,
            orbitals,
            orthogonal
        ));

    internal static TensorComponent[] OfShells(AngularMomentum momentum, int order)
    {
        int[] shells = momentum.Shells;
        TensorOperator[] creators =
        [
            .. shells.Select((j, shell) => TensorOperator.Ladder(j, shells[..shell].Sum() + shell, creates: true)),
        ];
        IEnumerable<TensorOperator> multiplets = Combinations
            .Tuples(shells.Length + order - 1, order)
            .SelectMany(tuple => TensorOperator.Multiplets([.. tuple.Select((shell, slot) => creators[shell - slot])]));
        return
        [
            .. from multiplet in multiplets
            group multiplet by multiplet.TwiceRank into rank
            orderby rank.Key
            from step in Enumerable.Range(0, rank.Key + 1)
            select new ShellComponent(order, momentum.TwiceProjections.Length, [.. rank], rank.Key - 2 * step),
        ];
    }

    /// <summary>One operator as a combination of strings of creators.</summary>
    internal abstract (double Weight, int[] Modes)[] Terms(int index);

    /// <summary>This family's share of an ascending string of creators.</summary>
    internal abstract IEnumerable<(int Index, double Weight)> Expand(int[] modes);

    private sealed class SpinComponent(SpinFunction function, int orbitals, bool orthogonal)
        : TensorComponent(
            function.Particles,
            2 * orbitals,
            function.TwiceRank,
            function.TwiceProjection,
            function.Multiplet
        )
    {
        public override int Count => checked((int)Math.Pow(orbitals, Order));

        internal override bool IsOrthogonal => orthogonal;

        internal override (double Weight, int[] Modes)[] Terms(int index) => Array.ConvertAll(function.Terms, term =>
            {
                var modes = new int[Order];
                for (int slot = 0, rest = index; slot < modes.Length; slot++, rest /= orbitals)
                    modes[slot] = 2 * (rest % orbitals) + term.Spins[slot];
                return (term.Weight, modes);
            });

        internal override IEnumerable<(int Index, double Weight)> Expand(int[] modes) =>
            from term in function.Terms
            where term.Spins.SequenceEqual(modes.Select(mode => mode % 2))
            select (modes.Reverse().Aggregate(0, (index, mode) => index * orbitals + mode / 2), term.Weight);
    }

    private sealed class ShellComponent(int order, int modes, TensorOperator[] multiplets, int twiceProjection)
        : TensorComponent(order, modes, multiplets[0].TwiceRank, twiceProjection, 0)
    {
        private readonly double norm = Math.Sqrt(Combinations.Arrangements(order, order));

        public override int Count => multiplets.Length;

        internal override (double Weight, int[] Modes)[] Terms(int index) =>
            [
                .. multiplets[index]
                    [Projection.Twice]
                    .Terms.Select(term => (norm * term.Value, Combinations.Bits(term.Key.Creators))),
            ];

        internal override IEnumerable<(int Index, double Weight)> Expand(int[] modes)
        {
            var monomial = new Monomial(modes.Aggregate(0UL, (mask, mode) => mask | 1UL << mode), 0);
            return multiplets
                .Select((multiplet, index) => (index, Weight: multiplet[Projection.Twice].Coefficient(monomial) / norm))
                .Where(part => part.Weight != 0);
        }
    }
}
