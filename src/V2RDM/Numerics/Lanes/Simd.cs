using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

[module: SkipLocalsInit]

namespace V2RDM.Numerics;

/// <summary>The vector width of this process, and the compilation modes of the kernels.</summary>
internal static class Simd
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// Compiled once, at first use, fully optimised and for this processor. Precompiled code would be held to 128 bits.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>Doubles in a cache line and in the widest vector. Padded rows are multiples of this.</summary>
    public const int Line = 8;

    /// <summary>
    /// If this variable is set, the kernels take 512-bit vectors even where the runtime must imitate them. That is
    /// slow, and lets any machine run the tests with the rounding of one that has them.
    /// </summary>
    private const string WideVariable = "V2RDM_IMITATE_AVX512";

    /// <summary>Doubles in a vector: 8, 4 or 2.</summary>
    public static readonly int Width =
        Vector512.IsHardwareAccelerated || HasShunnedAvx512 || IsSet(WideVariable) ? 8
        : Vector256.IsHardwareAccelerated ? 4
        : 2;

    /// <summary>
    /// The widths of thin matrices are multiples of this: a line, unless the runtime is told to use wider vectors.
    /// </summary>
    public static readonly int ThinStep = Math.Max(Line, System.Numerics.Vector<float>.Count);

    /// <summary>
    /// On Skylake and Cascade Lake the runtime keeps to 256 bits unasked, since wider vectors lower the clock. Matrix
    /// products gain more than that costs.
    /// </summary>
    private static bool HasShunnedAvx512 => Avx512F.IsSupported && !IsSet("DOTNET_PreferredVectorBitWidth");

    public static int RoundUp(int value, int multiple) => CountParts(value, multiple) * multiple;

    /// <summary>How many parts of a length it takes to cover a total.</summary>
    public static int CountParts(int total, int length) => (total + length - 1) / length;

    private static bool IsSet(string variable) => Environment.GetEnvironmentVariable(variable) is not null;
}
