using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Representability;

/// <summary>
/// Rewrites operators on the sites of a model as operators on the input's orbitals. The creator of site p is the sum
/// over q of U[p, q] times that of orbital q.
/// </summary>
/// <param name="real">The real part of U.</param>
/// <param name="imaginary">Its imaginary part, if it has one.</param>
/// <param name="share">The weight of this image in an average over several.</param>
internal sealed class OrbitalImage(Matrix real, Matrix? imaginary, double share)
{
    /// <summary>Coefficients below this share of the largest are what rounding has left of zeros.</summary>
    private const double Negligible = 1e-15;

    private readonly int n = real.Rows;
    private readonly bool isIdentity =
        share == 1 && imaginary is null && real.Copy().Data.SequenceEqual(Matrix.Identity(real.Rows).Data);

    /// <summary>
    /// Those of a lattice. Its RDMs were taken to be invariant under the point group, so its identity holds only as the
    /// average over that.
    /// </summary>
    public static OrbitalImage[] Of(BlochWaves waves)
    {
        OrbitalImage Under(int[] permutation)
        {
            var cosines = new Matrix(waves.Count, waves.Count);
            var sines = new Matrix(waves.Count, waves.Count);
            for (int p = 0; p < waves.Count; p++)
            {
                for (int site = 0; site < waves.Count; site++)
                {
                    cosines[p, site] = waves[permutation[p], site].Real;
                    sines[p, site] = waves[permutation[p], site].Imaginary;
                }
            }

            return new(cosines, sines, share: 1.0 / waves.PointGroup.Length);
        }

        return Array.ConvertAll(waves.PointGroup, Under);
    }

    /// <summary>
    /// Families with real coefficients that give the real part of the same products. For F = A + iB, that of F†F is
    /// A†A + B†B.
    /// </summary>
    public OperatorFamily[] Of(OperatorFamily family)
    {
        if (isIdentity || family.Terms.Count == 0)
            return [family];
        var realPart = new OperatorFamily(family.Kind, family.Count);
        var imaginaryPart = new OperatorFamily(family.Kind, family.Count);
        double least = Negligible * family.Terms.Values.Max(coefficients => Vectors.MaxAbs(coefficients));
        foreach (IGrouping<Term, Term> terms in family.Terms.Keys.GroupBy(term => term.Word))
        {
            Term word = terms.Key;
            var tensor = new ComplexTensor(Spread(family, terms, word.Length), Imaginary: null);
            for (int place = 0; place < word.Length; place++)
                tensor = Turned(tensor, place, creates: word[place] > 0);
            Collect(tensor.Real, word, least, realPart);
            if (family.IsSquared && tensor.Imaginary is not null)
                Collect(tensor.Imaginary, word, least, imaginaryPart);
        }

        return [realPart, imaginaryPart];
    }

    /// <summary>
    /// The coefficients of some terms, with an index for each orbital, and last one for the operator.
    /// </summary>
    private double[] Spread(OperatorFamily family, IEnumerable<Term> terms, int length)
    {
        var tensor = new double[(int)Math.Pow(n, length) * family.Count];
        foreach (Term term in terms)
        {
            int tuple = 0;
            for (int place = 0; place < length; place++)
                tuple = tuple * n + Term.OrbitalOf(term[place]);
            family.Terms[term].CopyTo(tensor, tuple * family.Count);
        }

        return tensor;
    }

    private void Collect(double[] tensor, Term word, double least, OperatorFamily family)
    {
        double weight = family.IsSquared ? Math.Sqrt(share) : share;
        Span<int> ladders = stackalloc int[word.Length];
        for (int tuple = 0; tuple < tensor.Length / family.Count; tuple++)
        {
            Span<double> coefficients = tensor.AsSpan(tuple * family.Count, family.Count);
            if (Vectors.MaxAbs(coefficients) <= least)
                continue;
            for (int place = ladders.Length - 1, digits = tuple; place >= 0; place--, digits /= n)
                ladders[place] = Term.Moved(word[place], digits % n);
            family.Add(ladders, word.Lowerings, weight, coefficients);
        }
    }

    /// <summary>Takes one index to the input's orbitals. An annihilator goes with the conjugate of U.</summary>
    private ComplexTensor Turned(ComplexTensor tensor, int place, bool creates)
    {
        int length = tensor.Real.Length;
        var turned = new ComplexTensor(new double[length], imaginary is null ? null : new double[length]);
        AddTurned(1, real, tensor.Real, place, turned.Real);
        if (imaginary is not { } sines)
            return turned;
        int sign = creates ? 1 : -1;
        AddTurned(sign, sines, tensor.Real, place, turned.Imaginary!);
        if (tensor.Imaginary is null)
            return turned;
        AddTurned(1, real, tensor.Imaginary, place, turned.Imaginary!);
        AddTurned(-sign, sines, tensor.Imaginary, place, turned.Real);
        return turned;
    }

    private void AddTurned(double factor, Matrix u, double[] source, int place, double[] target)
    {
        int slices = (int)Math.Pow(n, place);
        int width = source.Length / (slices * n);
        var from = Matrix.Over(source, slices * n, width);
        var to = Matrix.Over(target, slices * n, width);
        for (int slice = 0; slice < slices; slice++)
            Product.Add(u.Transposed, from.RowRange(slice * n, n), to.RowRange(slice * n, n), factor);
    }

    private sealed record ComplexTensor(double[] Real, double[]? Imaginary);
}
