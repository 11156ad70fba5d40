using System.Numerics;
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
        StringSpace alpha = space.Alpha;
        StringSpace beta = space.Beta;
        int[] rows = Array.ConvertAll(alpha.Masks, Combinations.Rank);
        int[] columns = Array.ConvertAll(beta.Masks, Combinations.Rank);
        var parts = new Matrix[vector.Length / space.Dimension];
        for (int k = 0; k < parts.Length; k++)
        {
            Matrix part = parts[k] = new Matrix(rows.Length, columns.Length);
            int offset = k * space.Dimension;
            space.ForEach((index, a, b) => part[rows[a], columns[b]] = vector[offset + index]);
        }

        return new(alpha.Modes, beta.Modes, alpha.Electrons, beta.Electrons, parts);
    }

    /// <summary>The next lower member of the multiplet: J₋ applied, and normalised.</summary>
    public Wavefunction Lowered(AngularMomentum momentum)
    {
        int moved = BetaModes.Length > 0 ? 1 : 0;
        ulong[] rows = Combinations.Masks(AlphaModes.Length, Alphas);
        ulong[] columns = Combinations.Masks(BetaModes.Length, Betas);
        Matrix[] parts = Array.ConvertAll(Parts, _ => new Matrix(
            (int)Combinations.Count(AlphaModes.Length, Alphas - moved),
            (int)Combinations.Count(BetaModes.Length, Betas + moved)
        ));
        foreach (Hop hop in momentum.Raising)
        {
            int from = Array.IndexOf(AlphaModes, hop.To);
            int to = Array.IndexOf(moved == 1 ? BetaModes : AlphaModes, hop.From);
            for (int a = 0; a < rows.Length; a++)
            {
                ulong rest = rows[a] & ~(1UL << from);
                for (int b = 0; b < columns.Length && rest != rows[a]; b++)
                {
                    ulong receiver = moved == 1 ? columns[b] : rest;
                    if ((receiver >> to & 1) != 0)
                        continue;
                    (int row, int column) =
                        moved == 1
                            ? (Combinations.Rank(rest), Combinations.Rank(receiver | 1UL << to))
                            : (Combinations.Rank(receiver | 1UL << to), 0);
                    for (int k = 0; k < parts.Length; k++)
                    {
                        parts[k][row, column] +=
                            hop.Weight * StringSpace.Sign(rest, from) * StringSpace.Sign(receiver, to) * Parts[k][a, b];
                    }
                }
            }
        }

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
            AddBlock(result, alphas, order - alphas);
        return result;
    }

    /// <summary>
    /// Each way to add a tuple to a shorter string: the tuple's rank, the full string's, and the sign.
    /// </summary>
    private static (int Tuple, int Full, int Sign)[] Completions(ulong rest, ulong[] tuples)
    {
        var found = new List<(int, int, int)>();
        for (int t = 0; t < tuples.Length; t++)
        {
            if ((rest & tuples[t]) != 0)
                continue;
            int sign = 1;
            for (ulong bits = tuples[t]; bits != 0; bits &= bits - 1)
                sign *= StringSpace.Sign(rest, BitOperations.TrailingZeroCount(bits));
            found.Add((t, Combinations.Rank(rest | tuples[t]), sign));
        }

        return [.. found];
    }

    private void AddBlock(ReducedDensityMatrix result, int alphas, int betas)
    {
        ulong[] alphaTuples = Combinations.Masks(AlphaModes.Length, alphas);
        ulong[] betaTuples = Combinations.Masks(BetaModes.Length, betas);
        var betaRests = Array.ConvertAll(Combinations.Masks(BetaModes.Length, Betas - betas), rest =>
            Completions(rest, betaTuples)
        );
        int width = betaTuples.Length;
        int side = (int)Combinations.Count(AlphaModes.Length - Alphas + alphas, alphas) * width;
        Matrix[] sums = Array.ConvertAll(Parts, _ => new Matrix(
            alphaTuples.Length * width,
            alphaTuples.Length * width
        ));
        Matrix[] removed = Array.ConvertAll(Parts, _ => new Matrix(betaRests.Length, side));
        Matrix[] grams = Array.ConvertAll(Parts, _ => new Matrix(side, side));
        foreach (ulong alphaRest in Combinations.Masks(AlphaModes.Length, Alphas - alphas))
        {
            (int Tuple, int Full, int Sign)[] own = Completions(alphaRest, alphaTuples);
            for (int k = 0; k < Parts.Length; k++)
            {
                for (int i = 0; i < own.Length; i++)
                {
                    Remove(
                        Parts[k].Row(own[i].Full),
                        own[i].Sign,
                        betaRests,
                        removed[k].Slice(0, i * width, betaRests.Length, width)
                    );
                }
            }

            Product.AssignUpper(removed[0].Transposed, removed[0], grams[0]);
            if (Parts.Length > 1)
            {
                Product.AddUpper(removed[1].Transposed, removed[1], grams[0]);
                Product.AssignUpper(removed[0].Transposed, removed[1], grams[1]);
                Product.AddUpper(removed[1].Transposed, removed[0], grams[1], -1);
            }

            for (int k = 0; k < Parts.Length; k++)
            {
                for (int row = 0; row < side; row++)
                {
                    for (int j = row / width; j < own.Length; j++)
                    {
                        Vectors.AddScaled(
                            1,
                            grams[k].Row(row).Slice(j * width, width),
                            sums[k].Row(own[row / width].Tuple * width + row % width)[(own[j].Tuple * width)..]
                        );
                    }
                }
            }
        }

        int[][] modes =
        [
            .. from a in Combinations.Tuples(AlphaModes.Length, alphas)
            from b in Combinations.Tuples(BetaModes.Length, betas)
            select (int[])[.. Array.ConvertAll(a, i => AlphaModes[i]), .. Array.ConvertAll(b, i => BetaModes[i])],
        ];
        for (int i = 0; i < modes.Length; i++)
        {
            for (int j = i; j < modes.Length; j++)
                result[modes[i], modes[j]] = new(sums[0][i, j], Parts.Length > 1 ? sums[1][i, j] : 0);
        }
    }

    private static void Remove(
        ReadOnlySpan<double> row,
        int sign,
        (int Tuple, int Full, int Sign)[][] rests,
        Matrix target
    )
    {
        for (int rest = 0; rest < rests.Length; rest++)
        {
            Span<double> line = target.Row(rest);
            foreach ((int tuple, int full, int own) in rests[rest])
                line[tuple] = sign * own * row[full];
        }
    }
}
