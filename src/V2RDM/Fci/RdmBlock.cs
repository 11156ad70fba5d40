using System.Numerics;
using V2RDM.Numerics;
using V2RDM.Rdms;

namespace V2RDM.Fci;

/// <summary>
/// The block of an RDM in which so many α and so many β electrons are removed: the Gram matrix of the states that are
/// left. Its rows run over α tuples, and within each over β tuples. Every list of matrices holds the real part, and
/// then any imaginary one.
/// </summary>
internal sealed class RdmBlock
{
    private readonly Wavefunction state;
    private readonly int alphas;
    private readonly int betas;

    /// <summary>The number of β tuples.</summary>
    private readonly int width;

    /// <summary>For each β string that can be left, the ways to complete it.</summary>
    private readonly Completion[][] betaRests;

    /// <summary>
    /// For one α string that is left: the amplitudes of each β string that is left, by what was removed.
    /// </summary>
    private readonly Matrix[] removed;

    /// <summary>The Gram matrix of those, and its sum over the α strings that are left.</summary>
    private readonly Matrix[] grams;
    private readonly Matrix[] sums;

    public RdmBlock(Wavefunction state, int alphas, int betas)
    {
        this.state = state;
        this.alphas = alphas;
        this.betas = betas;
        ulong[] alphaTuples = Combinations.Masks(state.AlphaModes.Length, alphas);
        ulong[] betaTuples = Combinations.Masks(state.BetaModes.Length, betas);
        width = betaTuples.Length;
        ulong[] shortBetaStrings = Combinations.Masks(state.BetaModes.Length, state.Betas - betas);
        betaRests = Array.ConvertAll(shortBetaStrings, rest => Completions(rest, betaTuples));

        int alphaHoles = state.AlphaModes.Length - state.Alphas + alphas;
        int side = (int)Combinations.Count(alphaHoles, alphas) * width;
        removed = NewParts(betaRests.Length, side);
        grams = NewParts(side, side);
        sums = NewParts(alphaTuples.Length * width, alphaTuples.Length * width);
        foreach (ulong rest in Combinations.Masks(state.AlphaModes.Length, state.Alphas - alphas))
            AddAlphaRest(Completions(rest, alphaTuples));
    }

    private bool IsComplex => state.Parts.Length > 1;

    public void WriteTo(ReducedDensityMatrix result)
    {
        int[][] betaTuples = ModeTuples(state.BetaModes, betas);
        var tuples = new List<int[]>();
        foreach (int[] alphaTuple in ModeTuples(state.AlphaModes, alphas))
        {
            foreach (int[] betaTuple in betaTuples)
                tuples.Add([.. alphaTuple, .. betaTuple]);
        }

        for (int i = 0; i < tuples.Count; i++)
        {
            for (int j = i; j < tuples.Count; j++)
                result[tuples[i], tuples[j]] = new(sums[0][i, j], IsComplex ? sums[1][i, j] : 0);
        }
    }

    private static int[][] ModeTuples(int[] modes, int length) =>
        Array.ConvertAll(Combinations.Tuples(modes.Length, length), bits => Array.ConvertAll(bits, bit => modes[bit]));

    private static Completion[] Completions(ulong rest, ulong[] tuples)
    {
        var found = new List<Completion>();
        for (int t = 0; t < tuples.Length; t++)
        {
            if ((rest & tuples[t]) != 0)
                continue;
            int sign = 1;
            for (ulong bits = tuples[t]; bits != 0; bits &= bits - 1)
                sign *= StringSpace.Sign(rest, BitOperations.TrailingZeroCount(bits));
            found.Add(new(t, Combinations.Rank(rest | tuples[t]), sign));
        }

        return [.. found];
    }

    private Matrix[] NewParts(int rows, int columns) => Array.ConvertAll(state.Parts, _ => new Matrix(rows, columns));

    private void AddAlphaRest(Completion[] completions)
    {
        for (int part = 0; part < removed.Length; part++)
        {
            for (int i = 0; i < completions.Length; i++)
            {
                Matrix target = removed[part].Slice(0, i * width, betaRests.Length, width);
                RemoveBetas(state.Parts[part].Row(completions[i].Full), completions[i].Sign, target);
            }
        }

        // (A + iB)†(A + iB) = AᵀA + BᵀB + i (AᵀB − BᵀA).
        Product.AssignUpper(removed[0].Transposed, removed[0], grams[0]);
        if (IsComplex)
        {
            Product.AddUpper(removed[1].Transposed, removed[1], grams[0]);
            Product.AssignUpper(removed[0].Transposed, removed[1], grams[1]);
            Product.AddUpper(removed[1].Transposed, removed[0], grams[1], -1);
        }

        for (int part = 0; part < grams.Length; part++)
            Scatter(grams[part], completions, sums[part]);
    }

    private void RemoveBetas(ReadOnlySpan<double> amplitudes, int alphaSign, Matrix target)
    {
        for (int rest = 0; rest < betaRests.Length; rest++)
        {
            Span<double> line = target.Row(rest);
            foreach ((int tuple, int full, int sign) in betaRests[rest])
                line[tuple] = alphaSign * sign * amplitudes[full];
        }
    }

    /// <summary>Adds the upper triangle of a matrix over some α tuples to one over all.</summary>
    private void Scatter(Matrix gram, Completion[] completions, Matrix sum)
    {
        for (int row = 0; row < gram.Rows; row++)
        {
            (int i, int betaTuple) = Math.DivRem(row, width);
            Span<double> target = sum.Row(completions[i].Tuple * width + betaTuple);
            for (int j = i; j < completions.Length; j++)
                Vectors.AddScaled(1, gram.Row(row).Slice(j * width, width), target[(completions[j].Tuple * width)..]);
        }
    }

    /// <summary>A way to add a tuple to a shorter string: the tuple's rank, the full string's, and the sign.</summary>
    private readonly record struct Completion(int Tuple, int Full, int Sign);
}
