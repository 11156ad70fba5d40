using V2RDM.Numerics;
using V2RDM.Rdms;
using V2RDM.Spin;

namespace V2RDM.Fci;

/// <summary>A CI vector over all pairs of strings in order of rank, without symmetry blocks, for its RDMs.</summary>
/// <param name="AlphaModes">The mode of each bit of the α string.</param>
/// <param name="BetaModes">The same for β; empty where every electron is in the α string.</param>
/// <param name="Alphas">Electrons in the α string.</param>
/// <param name="Betas">Electrons in the β string.</param>
/// <param name="Parts">The real part as an α by β matrix, and the imaginary part if there is one.</param>
internal sealed record Wavefunction(int[] AlphaModes, int[] BetaModes, int Alphas, int Betas, Matrix[] Parts)
{
    /// <param name="space">The determinants.</param>
    /// <param name="vector">The real parts, followed by any imaginary ones.</param>
    public static Wavefunction From(DeterminantSpace space, double[] vector)
    {
        int[] rows = Array.ConvertAll(space.Alpha.Masks, Combinations.Rank);
        int[] columns = Array.ConvertAll(space.Beta.Masks, Combinations.Rank);
        var parts = new Matrix[vector.Length / space.Dimension];
        for (int k = 0; k < parts.Length; k++)
        {
            var part = new Matrix(rows.Length, columns.Length);
            int offset = k * space.Dimension;
            space.ForEach((index, a, b) => part[rows[a], columns[b]] = vector[offset + index]);
            parts[k] = part;
        }

        return new(space.Alpha.Modes, space.Beta.Modes, space.Alpha.Electrons, space.Beta.Electrons, parts);
    }

    /// <summary>The next lower member of the multiplet: J₋ applied, and normalised.</summary>
    public Wavefunction Lowered(AngularMomentum momentum)
    {
        Wavefunction lowered = ApplyLowering(momentum);
        double norm = Math.Sqrt(lowered.SquaredNorm());
        foreach (Matrix part in lowered.Parts)
            Vectors.Scale(1 / norm, part.Data, part.Data);
        return lowered;
    }

    /// <summary>⟨J²⟩ = |J₋ψ|² + ⟨J_z² − J_z⟩ of a unit vector, which costs far less than a product with J².</summary>
    public double Casimir(AngularMomentum momentum)
    {
        double[] alphaProjections = Projections(AlphaModes, Alphas, momentum);
        double[] betaProjections = Projections(BetaModes, Betas, momentum);
        double sum = ApplyLowering(momentum).SquaredNorm();
        foreach (Matrix part in Parts)
        {
            for (int a = 0; a < part.Rows; a++)
            {
                // Every β string has the same projection.
                double m = alphaProjections[a] + betaProjections[0];
                sum += m * (m - 1) * Vectors.Dot(part.Row(a), part.Row(a));
            }
        }

        return sum;
    }

    /// <summary>The p-RDM, as the Gram matrix of the states that are left when p electrons are removed.</summary>
    public ReducedDensityMatrix Rdm(int order)
    {
        var result = new ReducedDensityMatrix(order, AlphaModes.Length + BetaModes.Length, Parts.Length > 1);
        for (int alphas = Math.Max(0, order - Betas); alphas <= Math.Min(order, Alphas); alphas++)
            new RdmBlock(this, alphas, order - alphas).WriteTo(result);
        return result;
    }

    /// <summary>Adds to a result what the adjoint of one hop makes of this state.</summary>
    private void AddReversed(Hop hop, Matrix[] result)
    {
        bool twoStrings = BetaModes.Length > 0;
        ulong[] alphaStrings = Combinations.Masks(AlphaModes.Length, Alphas);
        int from = Array.IndexOf(AlphaModes, hop.To);
        int to = Array.IndexOf(twoStrings ? BetaModes : AlphaModes, hop.From);
        Move[] betaMoves = twoStrings ? BetaCreations(to) : [new(0, 0, 1)];
        for (int a = 0; a < alphaStrings.Length; a++)
        {
            ulong rest = alphaStrings[a] & ~(1UL << from);
            bool isBlocked = !twoStrings && (rest >> to & 1) != 0;
            if (rest == alphaStrings[a] || isBlocked)
                continue;
            int row = Combinations.Rank(twoStrings ? rest : rest | 1UL << to);
            int sign = twoStrings ? StringSpace.Sign(rest, from) : StringSpace.Sign(rest, from, to);
            for (int k = 0; k < result.Length; k++)
            {
                Span<double> source = Parts[k].Row(a);
                Span<double> target = result[k].Row(row);
                foreach (Move move in betaMoves)
                    target[move.To] += hop.Weight * sign * move.Sign * source[move.From];
            }
        }
    }

    /// <summary>What filling one bit does to each β string in which it is empty.</summary>
    private Move[] BetaCreations(int bit)
    {
        ulong[] strings = Combinations.Masks(BetaModes.Length, Betas);
        var moves = new List<Move>();
        for (int b = 0; b < strings.Length; b++)
        {
            if ((strings[b] >> bit & 1) == 0)
                moves.Add(new(b, Combinations.Rank(strings[b] | 1UL << bit), StringSpace.Sign(strings[b], bit)));
        }

        return [.. moves];
    }

    private static double[] Projections(int[] modes, int electrons, AngularMomentum momentum)
    {
        double Projection(ulong mask) =>
            StringSpace.ModesOf(mask, modes).Sum(mode => momentum.TwiceProjections[mode]) / 2.0;
        return Array.ConvertAll(Combinations.Masks(modes.Length, electrons), Projection);
    }

    private double SquaredNorm() => Parts.Sum(part => Vectors.Dot(part.Data, part.Data));

    private Wavefunction ApplyLowering(AngularMomentum momentum)
    {
        // With two strings an electron moves from α to β. With one it moves within the α string.
        int moved = BetaModes.Length > 0 ? 1 : 0;
        int rows = (int)Combinations.Count(AlphaModes.Length, Alphas - moved);
        int columns = (int)Combinations.Count(BetaModes.Length, Betas + moved);
        Matrix[] parts = Array.ConvertAll(Parts, _ => new Matrix(rows, columns));
        foreach (Hop hop in momentum.Raising)
            AddReversed(hop, parts);
        return this with { Alphas = Alphas - moved, Betas = Betas + moved, Parts = parts };
    }

    /// <summary>One string turning into another, both by rank.</summary>
    private readonly record struct Move(int From, int To, int Sign);
}
