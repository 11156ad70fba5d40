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
        // A shell of j has 2j + 1 modes.
        int[] shells = momentum.Shells;
        TensorOperator Creator(int twiceJ, int shell) =>
            TensorOperator.Ladder(twiceJ, shells[..shell].Sum() + shell, creates: true);
        TensorOperator[] creators = [.. shells.Select(Creator)];

        // Taking its place off each entry of a strictly ascending tuple gives every tuple with repeats.
        var multiplets = new List<TensorOperator>();
        foreach (int[] tuple in Combinations.Tuples(shells.Length + order - 1, order))
        {
            multiplets.AddRange(
                TensorOperator.Multiplets([.. tuple.Select((entry, place) => creators[entry - place])])
            );
        }

        var components = new List<TensorComponent>();
        foreach (var family in multiplets.GroupBy(multiplet => multiplet.TwiceRank).OrderBy(family => family.Key))
        {
            for (int m = family.Key; m >= -family.Key; m -= 2)
                components.Add(new ShellComponent(order, momentum.TwiceProjections.Length, [.. family], m));
        }

        return [.. components];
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

        internal override (double Weight, int[] Modes)[] Terms(int index)
        {
            int[] ModesWith(int[] spins)
            {
                var modes = new int[Order];
                for (int slot = 0, digits = index; slot < modes.Length; slot++, digits /= orbitals)
                    modes[slot] = 2 * (digits % orbitals) + spins[slot];
                return modes;
            }

            return Array.ConvertAll(function.Terms, term => (term.Weight, ModesWith(term.Spins)));
        }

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

        internal override (double Weight, int[] Modes)[] Terms(int index)
        {
            FermionOperator component = multiplets[index][Projection.Twice];
            return [.. component.Terms.Select(term => (norm * term.Value, Combinations.Bits(term.Key.Creators)))];
        }

        internal override IEnumerable<(int Index, double Weight)> Expand(int[] modes)
        {
            var monomial = new Monomial(modes.Aggregate(0UL, (mask, mode) => mask | 1UL << mode), 0);
            for (int index = 0; index < multiplets.Length; index++)
            {
                double weight = multiplets[index][Projection.Twice].Coefficient(monomial) / norm;
                if (weight != 0)
                    yield return (index, weight);
            }
        }
    }
}
