using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace V2RDM.Numerics;

/// <summary>A weight on one place of a matrix.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Weighted(ushort Row, ushort Column, double Weight);

/// <summary>
/// Weighted sums over chosen places of A Bᵀ + B Aᵀ, for A and B of <see cref="Width"/> columns. Where few places are
/// wanted, that is faster than the product.
/// </summary>
internal abstract class PairSums
{
    public const int Width = Simd.Line;

    public static PairSums Instance { get; } =
        Simd.Width switch
        {
            8 => new PairSums<Lanes512>(),
            4 => new PairSums<Lanes256>(),
            _ => new PairSums<Lanes128>(),
        };

    /// <summary>Adds the sum over each run of places to its total. Indices are not checked.</summary>
    /// <param name="pairs">Each row of A, followed by that of B.</param>
    /// <param name="places">The places.</param>
    /// <param name="starts">Where each run begins among them, and where the last ends.</param>
    /// <param name="targets">For each run, the number of its total.</param>
    /// <param name="totals">The totals.</param>
    public abstract void Add(
        ReadOnlySpan<double> pairs,
        Weighted[] places,
        ReadOnlySpan<int> starts,
        ReadOnlySpan<int> targets,
        Span<double> totals
    );
}

internal sealed unsafe class PairSums<T> : PairSums
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Simd.Hot)]
    public override void Add(
        ReadOnlySpan<double> pairs,
        Weighted[] places,
        ReadOnlySpan<int> starts,
        ReadOnlySpan<int> targets,
        Span<double> totals
    )
    {
        fixed (double* rows = pairs)
        fixed (Weighted* first = places)
        {
            Weighted* place = first + starts[0];
            for (int run = 0; run < targets.Length; run++)
            {
                T sum = default;
                for (Weighted* end = first + starts[run + 1]; place < end; place++)
                {
                    double* p = rows + (nint)place->Row * (2 * Width);
                    double* q = rows + (nint)place->Column * (2 * Width);
                    T entry = Crossed(p, q);
                    for (int lane = T.Count; lane < Width; lane += T.Count)
                        entry += Crossed(p + lane, q + lane);
                    sum = T.MultiplyAdd(T.Broadcast(place->Weight), entry, sum);
                }

                totals[targets[run]] += T.Sum(sum);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static T Crossed(double* p, double* q) =>
        T.MultiplyAdd(T.Load(p), T.Load(q + Width), T.Load(p + Width) * T.Load(q));
}
