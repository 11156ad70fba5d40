using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>The eigenpairs of an operator within the span of some vectors, which may be nearly dependent.</summary>
internal static class RitzProblem
{
    /// <param name="projected">The operator between the vectors.</param>
    /// <param name="gram">Their inner products.</param>
    /// <param name="dependence">See <see cref="Tuning.Dependence"/>.</param>
    /// <returns>The values, ascending, and for each a row of weights on the vectors that makes a unit vector.</returns>
    public static (double[] Values, Matrix Weights) Solve(Matrix projected, Matrix gram, double dependence)
    {
        Matrix orthonormal = Orthonormalise(gram, dependence);
        (double[] values, Matrix vectors) = Eigensolver.Decompose(Product.Congruence(orthonormal, projected));
        return (values, Product.Of(vectors, orthonormal));
    }

    /// <summary>Gram-Schmidt, in order. Each row of the result holds the weights of one orthonormal vector.</summary>
    private static Matrix Orthonormalise(Matrix gram, double dependence)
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
}
