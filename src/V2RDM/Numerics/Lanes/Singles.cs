using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace V2RDM.Numerics;

/// <summary>128-bit vectors in single precision.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct Singles128(Vector128<float> value) : IVector<Singles128, float>
{
    private readonly Vector128<float> value = value;

    public static int Count => 4;

    [MethodImpl(Simd.Inline)]
    public static Singles128 Load(float* source) => new(Vector128.Load(source));

    [MethodImpl(Simd.Inline)]
    public static Singles128 Broadcast(float value) => new(Vector128.Create(value));

    [MethodImpl(Simd.Inline)]
    public static void Store(float* destination, Singles128 a) => a.value.Store(destination);

    [MethodImpl(Simd.Inline)]
    public static Singles128 operator +(Singles128 a, Singles128 b) => new(a.value + b.value);

    [MethodImpl(Simd.Inline)]
    public static Singles128 MultiplyAdd(Singles128 a, Singles128 b, Singles128 c) =>
        new(Vector128.MultiplyAddEstimate(a.value, b.value, c.value));
}

/// <summary>256-bit vectors in single precision.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct Singles256(Vector256<float> value) : IVector<Singles256, float>
{
    private readonly Vector256<float> value = value;

    public static int Count => 8;

    [MethodImpl(Simd.Inline)]
    public static Singles256 Load(float* source) => new(Vector256.Load(source));

    [MethodImpl(Simd.Inline)]
    public static Singles256 Broadcast(float value) => new(Vector256.Create(value));

    [MethodImpl(Simd.Inline)]
    public static void Store(float* destination, Singles256 a) => a.value.Store(destination);

    [MethodImpl(Simd.Inline)]
    public static Singles256 operator +(Singles256 a, Singles256 b) => new(a.value + b.value);

    [MethodImpl(Simd.Inline)]
    public static Singles256 MultiplyAdd(Singles256 a, Singles256 b, Singles256 c) =>
        new(Vector256.MultiplyAddEstimate(a.value, b.value, c.value));
}

/// <summary>512-bit vectors in single precision.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct Singles512(Vector512<float> value) : IVector<Singles512, float>
{
    private readonly Vector512<float> value = value;

    public static int Count => 16;

    [MethodImpl(Simd.Inline)]
    public static Singles512 Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(Simd.Inline)]
    public static Singles512 Broadcast(float value) => new(Vector512.Create(value));

    [MethodImpl(Simd.Inline)]
    public static void Store(float* destination, Singles512 a) => a.value.Store(destination);

    [MethodImpl(Simd.Inline)]
    public static Singles512 operator +(Singles512 a, Singles512 b) => new(a.value + b.value);

    [MethodImpl(Simd.Inline)]
    public static Singles512 MultiplyAdd(Singles512 a, Singles512 b, Singles512 c) =>
        new(Vector512.MultiplyAddEstimate(a.value, b.value, c.value));
}
