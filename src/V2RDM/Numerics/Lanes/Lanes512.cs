using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace V2RDM.Numerics;

/// <summary>512-bit vectors.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> value = value;

    public static int Count => 8;

    [MethodImpl(Simd.Inline)]
    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(Simd.Inline)]
    public static Lanes512 Broadcast(double value) => new(Vector512.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Lanes512 LoadSingles(float* source) =>
        new(Vector512.WidenLower(Vector256.Load(source).ToVector512Unsafe()));

    [MethodImpl(Simd.Inline)]
    public static void Store(double* destination, Lanes512 a) => a.value.Store(destination);

    [MethodImpl(Simd.Inline)]
    public static void StoreSingles(float* destination, Lanes512 a) =>
        Vector512.Narrow(a.value, a.value).GetLower().Store(destination);

    [MethodImpl(Simd.Inline)]
    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.value + b.value);

    [MethodImpl(Simd.Inline)]
    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.value - b.value);

    [MethodImpl(Simd.Inline)]
    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.value * b.value);

    [MethodImpl(Simd.Inline)]
    public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a.value / b.value);

    [MethodImpl(Simd.Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Simd.Inline)]
    public static Lanes512 Abs(Lanes512 a) => new(Vector512.Abs(a.value));

    [MethodImpl(Simd.Inline)]
    public static Lanes512 Max(Lanes512 a, Lanes512 b) => new(Vector512.MaxNative(a.value, b.value));

    [MethodImpl(Simd.Inline)]
    public static Lanes512 IfLess(Lanes512 a, Lanes512 b, Lanes512 then, Lanes512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Simd.Inline)]
    public static double Sum(Lanes512 a) => Vector512.Sum(a.value);

    [MethodImpl(Simd.Inline)]
    public static Lanes512 CountSignChange(Lanes512 count, Lanes512 a, Lanes512 b) =>
        new((count.value.AsUInt64() + ((a.value ^ b.value).AsUInt64() >>> 63)).AsDouble());

    [MethodImpl(Simd.Inline)]
    public static Lanes512 InversePowerOfTwo(Lanes512 a)
    {
        // With the bias of 1023, the exponent field of 2^−e is 2046 less that of 2^e.
        Vector512<ulong> exponent = a.value.AsUInt64() & Vector512.Create(0x7FFUL << 52);
        return new((Vector512.Create(0x7FEUL << 52) - exponent).AsDouble());
    }
}
