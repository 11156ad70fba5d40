using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>The algebra of a tracker within the span of its vectors, which may be nearly dependent.</summary>
internal static class RitzProblem
{
    /// <summary>
    /// A vector is left out if what is new in it has less than this share of the squares of the terms that make it.
    /// </summary>
    public const double Dependence = 1e-8;

    /// <summary>The same for vectors in single precision.</summary>
    public const double SingleDependence = 1e-5;

    /// <param name="projected">The operator between the vectors.</param>
    /// <param name="orthonormal">Rows of weights that make orthonormal vectors of them.</param>
    /// <returns>The values, ascending, and for each a row of weights on the vectors that makes a unit vector.</returns>
    public static (double[] Values, Matrix Weights) Solve(Matrix projected, Matrix orthonormal)
    {
        (double[] values, Matrix vectors) = Eigensolver.Decompose(Product.Congruence(orthonormal, projected));
        return (values, Product.Of(vectors, orthonormal));
    }

    /// <summary>
    /// Orthonormal rows of weights for the step that the lowest Ritz vectors have made, outside their own span.
    /// </summary>
    /// <param name="ritz">The weights of all Ritz vectors.</param>
    /// <param name="kept">The number of the lowest.</param>
    /// <param name="gram">The inner products of the vectors.</param>
    /// <param name="old">The step is from the span of so many of the first vectors.</param>
    public static Matrix Changes(Matrix ritz, int kept, Matrix gram, int old)
    {
        Matrix others = ritz.RowRange(kept, ritz.Rows - kept);
        Matrix steps = ritz.RowRange(0, kept).Copy();
        steps.ColumnRange(0, old).Clear();
        Matrix overlaps = Product.Of(steps, gram);
        Matrix amongOthers = Product.Of(overlaps, others.Transposed);
        Matrix stepGram = Product.Of(amongOthers, amongOthers.Transposed);
        Matrix independent = Orthonormalise(stepGram, Dependence);
        Matrix unitSteps = Product.Of(independent, amongOthers);
        return Product.Of(unitSteps, others);
    }

    /// <summary>Replaces the last vectors by ones that are orthonormal to all, or zero.</summary>
    /// <param name="gram">The inner products of the vectors.</param>
    /// <param name="count">The number of the last.</param>
    /// <param name="dependence">See <see cref="Dependence"/>.</param>
    public static Replacement OrthonormaliseLast(Matrix gram, int count, double dependence)
    {
        int first = gram.Rows - count;
        Matrix orthonormal = Orthonormalise(gram, dependence);
        var newGram = new Matrix(gram.Rows, gram.Rows);
        gram.Slice(0, 0, first, first).CopyTo(newGram);
        var weights = new Matrix(count, gram.Rows);
        for (int row = 0; row < orthonormal.Rows; row++)
        {
            Span<double> own = orthonormal.Row(row);
            int vector = own.LastIndexOfAnyExcept(0.0);
            if (vector < first)
                continue;
            own.CopyTo(weights.Row(vector - first));
            own.Clear();
            own[vector] = 1;
            newGram[vector, vector] = 1;
        }

        return new(weights.Transposed.Copy(), newGram, orthonormal);
    }

    /// <summary>Gram-Schmidt, in order. Each row of the result holds the weights of one orthonormal vector.</summary>
    public static Matrix Orthonormalise(Matrix gram, double dependence)
    {
        int size = gram.Rows;
        var weights = new Matrix(size, size);
        int kept = 0;
        for (int j = 0; j < size; j++)
        {
            Span<double> own = weights.Row(kept)[..(j + 1)];
            own.Clear();
            own[j] = 1;
            double square = gram[j, j];
            for (int earlier = 0; earlier < kept; earlier++)
            {
                Span<double> other = weights.Row(earlier)[..j];
                double overlap = Vectors.Dot(other, gram.Row(j)[..j]);
                Vectors.AddScaled(-overlap, other, own[..j]);
                square -= overlap * overlap;
            }

            if (!double.IsFinite(square))
                throw new ArithmeticException("A vector holds a number that is not finite.");
            double squaredTerms = 0;
            for (int i = 0; i <= j; i++)
                squaredTerms += own[i] * own[i] * gram[i, i];
            if (square <= dependence * squaredTerms)
                continue;
            Vectors.Scale(1 / Math.Sqrt(square), own, own);
            kept++;
        }

        return weights.RowRange(0, kept);
    }

    /// <param name="Weights">For each new vector, a column of weights on the old ones.</param>
    /// <param name="Gram">The inner products, with the new vectors in their places.</param>
    /// <param name="Orthonormal">As of <see cref="Orthonormalise"/>, likewise.</param>
    public readonly record struct Replacement(Matrix Weights, Matrix Gram, Matrix Orthonormal);
}
