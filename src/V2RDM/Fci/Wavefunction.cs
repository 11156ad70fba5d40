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
        // With two strings an electron moves from α to β. With one it moves within the α string.
        int moved = BetaModes.Length > 0 ? 1 : 0;
        int rows = (int)Combinations.Count(AlphaModes.Length, Alphas - moved);
        int columns = (int)Combinations.Count(BetaModes.Length, Betas + moved);
        Matrix[] parts = Array.ConvertAll(Parts, _ => new Matrix(rows, columns));
        foreach (Hop hop in momentum.Raising)
            AddReversed(hop, parts);
        double norm = Math.Sqrt(parts.Sum(part => Vectors.Dot(part.Data, part.Data)));
        foreach (Matrix part in parts)
            Vectors.Scale(1 / norm, part.Data, part.Data);
        return this with { Alphas = Alphas - moved, Betas = Betas + moved, Parts = parts };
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
        ulong[] betaStrings = Combinations.Masks(BetaModes.Length, Betas);
        int from = Array.IndexOf(AlphaModes, hop.To);
        int to = Array.IndexOf(twoStrings ? BetaModes : AlphaModes, hop.From);
        for (int a = 0; a < alphaStrings.Length; a++)
        {
            ulong rest = alphaStrings[a] & ~(1UL << from);
            if (rest == alphaStrings[a])
                continue;
            for (int b = 0; b < betaStrings.Length; b++)
            {
                ulong receiver = twoStrings ? betaStrings[b] : rest;
                if ((receiver >> to & 1) != 0)
                    continue;
                int received = Combinations.Rank(receiver | 1UL << to);
                int row = twoStrings ? Combinations.Rank(rest) : received;
                int column = twoStrings ? received : 0;
                double weight = hop.Weight * StringSpace.Sign(rest, from) * StringSpace.Sign(receiver, to);
                for (int k = 0; k < result.Length; k++)
                    result[k][row, column] += weight * Parts[k][a, b];
            }
        }
    }
}
