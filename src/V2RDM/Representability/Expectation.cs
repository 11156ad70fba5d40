using System.Collections.Concurrent;
using System.Numerics;
using V2RDM.Spin;

namespace V2RDM.Representability;

/// <summary>Value · (x[Variable] + i · Imaginary · x[Variable + 1]), or the constant Value if Variable is −1.</summary>
internal readonly record struct Coefficient(int Variable, int Imaginary, double Value);

/// <summary>
/// The expectation value of a family of operators in terms of the variables. The operator is built, normal-ordered and
/// spin-coupled once for each order pattern of its sites; after that an element costs a few table look-ups.
/// </summary>
/// <param name="variables">The variables.</param>
/// <param name="build">Makes the operator of a variant on at most eight sites, all below 8.</param>
internal sealed class Expectation(RdmVariables variables, Func<int, int[], FermionOperator> build)
{
    /// <summary>Room for the coefficients of any one operator.</summary>
    public const int MostCoefficients = 256;

    /// <summary>A local site is one of eight, so a tuple of them is a number with three bits for each.</summary>
    private const int SiteBits = 3;
    private const int SiteMask = 7;

    private readonly ConcurrentDictionary<Key, Term[]> compiled = new();

    /// <summary>Writes the coefficients and returns them.</summary>
    public ReadOnlySpan<Coefficient> Expand(int variant, scoped ReadOnlySpan<int> sites, Span<Coefficient> buffer)
    {
        Span<int> siteOfRank = stackalloc int[8];
        int pattern = 0;
        foreach (int site in sites)
        {
            // The sign bit of the difference counts the lower sites without a branch.
            int rank = 0;
            foreach (int other in sites)
                rank += (other - site) >>> 31;
            siteOfRank[rank] = site;
            pattern = (pattern << SiteBits) + rank;
        }

        var key = new Key(variant, pattern);
        if (!compiled.TryGetValue(key, out Term[]? terms))
        {
            terms = Compile(build(variant, Sites.Ranks(sites)));
            compiled[key] = terms;
        }

        int n = variables.Sites.Count;
        int count = 0;
        foreach (ref readonly Term term in terms.AsSpan())
        {
            Element element = term.Element;
            if (element.Order == 0)
            {
                buffer[count++] = new(-1, 0, term.Value);
                continue;
            }

            int left = 0;
            int right = 0;
            for (int shift = 0; shift < SiteBits * element.Order; shift += SiteBits)
            {
                left = left * n + siteOfRank[(element.LeftSites >> shift) & SiteMask];
                right = right * n + siteOfRank[(element.RightSites >> shift) & SiteMask];
            }

            int first = variables.First(element.Order, left, element.LeftMultiplet, right, element.RightMultiplet);
            if (first < 0)
                continue;
            int own = first + element.Offset;
            if (variables.Orbits is not { } orbits)
            {
                buffer[count++] = new(own, element.Imaginary, term.Value);
                continue;
            }

            for (int at = orbits.Starts[own]; at < orbits.Starts[own + 1]; at++)
                buffer[count++] = new(orbits.Columns[at], 0, term.Value * orbits.Values[at]);
        }

        return buffer[..count];
    }

    private Term[] Compile(FermionOperator local)
    {
        var sums = new Dictionary<Element, double>();
        foreach ((Monomial monomial, double weight) in local.Terms)
        {
            int order = BitOperations.PopCount(monomial.Creators);
            if (order != BitOperations.PopCount(monomial.Annihilators))
                continue;
            if (order > variables.Order)
            {
                throw new InvalidOperationException(
                    $"An operator needs the {order}-RDM, which is not among the variables."
                );
            }

            if (order == 0)
            {
                sums[default] = weight;
                continue;
            }

            List<Part> rights = Decompose(monomial.Annihilators);
            foreach (Part left in Decompose(monomial.Creators))
            {
                foreach (Part right in rights)
                {
                    if (left.Projection == right.Projection)
                        AddPair(sums, order, left, right, weight * left.Weight * right.Weight);
                }
            }
        }

        var terms = new List<Term>();
        foreach ((Element element, double value) in sums)
        {
            if (Math.Abs(value) > FermionOperator.Negligible)
                terms.Add(new(element, value));
        }

        return [.. terms];
    }

    /// <summary>
    /// ⟨A(μ) B(μ)†⟩ = Σ_k (−1)^(λ′−μ) ⟨λ μ; λ′ −μ | k 0⟩ x(A, B, k), or the conjugate of ⟨B A†⟩ if B comes later.
    /// </summary>
    private void AddPair(Dictionary<Element, double> sums, int order, Part a, Part b, double weight)
    {
        int later = a.Sites != b.Sites ? Math.Sign(a.Sites - b.Sites) : Math.Sign(a.Multiplet - b.Multiplet);
        if (later < 0)
            (a, b) = (b, a);
        if (variables.IsUncoupled)
        {
            int place = (Math.Min(a.Rank, b.Rank) - a.Projection) / 2;
            var own = new Element(order, a.Sites, a.Multiplet, b.Sites, b.Multiplet, place, Imaginary: 0);
            sums[own] = sums.GetValueOrDefault(own) + weight;
            return;
        }

        int imaginary = variables.IsComplex ? later : 0;
        int variablesPerRank = imaginary == 0 ? 1 : 2;
        int highestRank = Math.Min(a.Rank + b.Rank, variables.TwiceHighestRank);
        int phase = ClebschGordan.Phase(b.Rank, b.Projection);
        for (int k = Math.Abs(a.Rank - b.Rank), offset = 0; k <= highestRank; k += 2, offset += variablesPerRank)
        {
            var element = new Element(order, a.Sites, a.Multiplet, b.Sites, b.Multiplet, offset, imaginary);
            double coupling = ClebschGordan.Coefficient(a.Rank, a.Projection, b.Rank, -b.Projection, k);
            sums.TryGetValue(element, out double sum);
            sums[element] = sum + weight * phase * coupling;
        }
    }

    /// <summary>A string of creators as a combination of the multiplets on its sites.</summary>
    private List<Part> Decompose(ulong modes)
    {
        Sites space = variables.Sites;
        Span<int> sites = stackalloc int[BitOperations.PopCount(modes)];
        int code = 0;
        int projection = 0;
        int slot = 0;
        for (ulong rest = modes; rest != 0; rest &= rest - 1, slot++)
        {
            (int site, int component) = Math.DivRem(BitOperations.TrailingZeroCount(rest), space.Components);
            sites[slot] = site;
            code |= site << (SiteBits * slot);
            projection += space.TwiceJ - 2 * component;
        }

        var parts = new List<Part>();
        TensorOperator[] multiplets = space.Multiplets(new string('+', sites.Length), sites, variables.IsUncoupled);
        for (int i = 0; i < multiplets.Length; i++)
        {
            if (Math.Abs(projection) > multiplets[i].TwiceRank)
                continue;
            double weight = multiplets[i][projection].Coefficient(new(modes, 0));
            if (weight != 0)
                parts.Add(new(code, i, multiplets[i].TwiceRank, projection, weight));
        }

        return parts;
    }

    private readonly record struct Key(int Variant, int Pattern);

    /// <summary>
    /// A multiplet's share of a string. Its sites take three bits each, the last highest, so codes sort as tuples do.
    /// </summary>
    private readonly record struct Part(int Sites, int Multiplet, int Rank, int Projection, double Weight);

    private readonly record struct Element(
        int Order,
        int LeftSites,
        int LeftMultiplet,
        int RightSites,
        int RightMultiplet,
        int Offset,
        int Imaginary
    );

    private readonly record struct Term(Element Element, double Value);
}
