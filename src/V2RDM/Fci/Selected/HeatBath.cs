using System.Numerics;
using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Fci;

/// <summary>A term of H ψ.</summary>
internal readonly record struct Contribution(Determinant Target, double Value);

/// <summary>
/// Finds the large terms of H ψ without looking at the small ones, from integrals sorted by size for each pair of
/// electrons (Holmes, Tubman and Umrigar).
/// </summary>
internal sealed class HeatBath
{
    private readonly SlaterRules rules;
    private readonly int n;

    /// <summary>At p·n + q with p below q: where two electrons of one spin can go.</summary>
    private readonly Jump[][] sameSpin;

    /// <summary>At p·n + q with p not above q: where two electrons of opposite spin can go.</summary>
    private readonly Jump[][] oppositeSpin;

    public HeatBath(SlaterRules rules, WorkerTeam team)
    {
        this.rules = rules;
        n = rules.Orbitals;
        sameSpin = new Jump[n * n][];
        oppositeSpin = new Jump[n * n][];
        void SortPair(int pair, int worker)
        {
            (int p, int q) = Math.DivRem(pair, n);
            sameSpin[pair] =
                p < q ? Sorted(p, q, (r, s) => r < s ? rules.Two(p, r, q, s) - rules.Two(p, s, q, r) : 0) : [];
            oppositeSpin[pair] = p <= q ? Sorted(p, q, (r, s) => rules.Two(p, r, q, s)) : [];
        }

        team.For(n * n, SortPair);
        Largest = oppositeSpin.Concat(sameSpin).Max(jumps => jumps.Length > 0 ? Math.Abs(jumps[0].Value) : 0);
    }

    /// <summary>The largest element that moves two electrons.</summary>
    public double Largest { get; }

    /// <summary>Appends the terms from one determinant that are larger than a threshold.</summary>
    public void Expand(Determinant source, double amplitude, double threshold, List<Contribution> terms)
    {
        double least = threshold / Math.Abs(amplitude);
        ExpandOneSpin(source.Alpha, source.Beta, isAlpha: true, amplitude, least, terms);
        ExpandOneSpin(source.Beta, source.Alpha, isAlpha: false, amplitude, least, terms);
        for (ulong alphas = source.Alpha; alphas != 0; alphas &= alphas - 1)
        {
            for (ulong betas = source.Beta; betas != 0; betas &= betas - 1)
            {
                ExpandOpposite(
                    source,
                    BitOperations.TrailingZeroCount(alphas),
                    BitOperations.TrailingZeroCount(betas),
                    amplitude,
                    least,
                    terms
                );
            }
        }
    }

    private Jump[] Sorted(int p, int q, Func<int, int, double> element)
    {
        int parity = rules.Parities[p] ^ rules.Parities[q];
        var jumps = new List<Jump>();
        for (int r = 0; r < n; r++)
        {
            for (int s = 0; s < n; s++)
            {
                if ((rules.Parities[r] ^ rules.Parities[s]) == parity && element(r, s) != 0)
                    jumps.Add(new((byte)r, (byte)s, (float)element(r, s)));
            }
        }

        return [.. jumps.OrderByDescending(jump => Math.Abs(jump.Value))];
    }

    [MethodImpl(Simd.Hot)]
    private void ExpandOneSpin(
        ulong own,
        ulong other,
        bool isAlpha,
        double amplitude,
        double least,
        List<Contribution> terms
    )
    {
        void Add(ulong target, double value) =>
            terms.Add(new(isAlpha ? new(target, other) : new(other, target), value * amplitude));
        for (ulong rest = own; rest != 0; rest &= rest - 1)
        {
            int p = BitOperations.TrailingZeroCount(rest);
            ulong others = own ^ 1UL << p;
            for (int r = 0; r < n && (least < Largest || Largest == 0); r++)
            {
                if (rules.Parities[r] != rules.Parities[p] || (own >> r & 1) != 0)
                    continue;
                double value = rules.OwnSingle(own, p, r) + rules.OtherSingle(other, p, r);
                if (Math.Abs(value) > least)
                    Add(others | 1UL << r, StringSpace.Sign(others, p, r) * value);
            }

            for (ulong higher = rest & (rest - 1); higher != 0; higher &= higher - 1)
            {
                int q = BitOperations.TrailingZeroCount(higher);
                ulong common = others ^ 1UL << q;
                int sign = StringSpace.Sign(common, p, q);
                foreach ((byte r, byte s, float value) in sameSpin[p * n + q])
                {
                    if (Math.Abs(value) <= least)
                        break;
                    ulong added = 1UL << r | 1UL << s;
                    if ((own & added) == 0)
                        Add(common | added, sign * StringSpace.Sign(common, r, s) * value);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void ExpandOpposite(
        Determinant source,
        int p,
        int q,
        double amplitude,
        double least,
        List<Contribution> terms
    )
    {
        ulong alphas = source.Alpha ^ 1UL << p;
        ulong betas = source.Beta ^ 1UL << q;
        foreach (Jump jump in oppositeSpin[Math.Min(p, q) * n + Math.Max(p, q)])
        {
            if (Math.Abs(jump.Value) <= least)
                break;
            int r = p <= q ? jump.First : jump.Second;
            int s = p <= q ? jump.Second : jump.First;
            if ((source.Alpha >> r & 1) != 0 || (source.Beta >> s & 1) != 0)
                continue;
            int sign = StringSpace.Sign(alphas, p, r) * StringSpace.Sign(betas, q, s);
            terms.Add(new(new(alphas | 1UL << r, betas | 1UL << s), sign * jump.Value * amplitude));
        }
    }

    /// <summary>Where the two electrons go. The element only serves the selection, so single precision does.</summary>
    private readonly record struct Jump(byte First, byte Second, float Value);
}
