using System.Buffers;
using CommunityToolkit.HighPerformance.Buffers;

namespace V2RDM.Numerics;

/// <summary>One worker's scratch memory: a pooled, pinned buffer that is handed out in cache-aligned parts.</summary>
internal sealed unsafe class Arena : IDisposable
{
    private const int CacheLineBytes = 64;
    private readonly MemoryOwner<double> owner;
    private readonly double[] array;
    private readonly int start;
    private MemoryHandle pin;

    public Arena(int capacity)
    {
        owner = MemoryOwner<double>.Allocate(capacity + Simd.Line);
        pin = owner.Memory.Pin();
        array = owner.DangerousGetArray().Array!;
        nuint pastLine = (nuint)pin.Pointer % CacheLineBytes;
        nuint toNextLine = (CacheLineBytes - pastLine) % CacheLineBytes;
        start = (int)(toNextLine / sizeof(double));
        Used = start;
    }

    /// <summary>The end of the parts in use. Setting it back to an earlier value frees the later ones.</summary>
    public int Used { get; set; }

    /// <summary>
    /// A padded row length that is an odd number of cache lines, so that a column spreads over all cache sets.
    /// </summary>
    public static int Stride(int columns) => Simd.RoundUp(columns, Simd.Line) | Simd.Line;

    public void Reset() => Used = start;

    /// <summary>Uninitialised doubles.</summary>
    public double* Take(int count)
    {
        int at = Used;
        Used += Simd.RoundUp(count, Simd.Line);
        if (Used > owner.Length)
            throw new InvalidOperationException("A kernel's scratch memory is too small.");
        return (double*)pin.Pointer + at;
    }

    public double* TakeZeros(int count)
    {
        double* part = Take(count);
        new Span<double>(part, count).Clear();
        return part;
    }

    /// <summary>Views a part of this arena as a row-major matrix.</summary>
    public Matrix View(double* part, int rows, int columns, int stride) =>
        new(array, (int)(part - (double*)pin.Pointer), rows, columns, stride, 1);

    public Matrix TakeMatrix(int rows, int columns) => View(Take(rows * columns), rows, columns, columns);

    public void Dispose()
    {
        pin.Dispose();
        owner.Dispose();
    }
}
