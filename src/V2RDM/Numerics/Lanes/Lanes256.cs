using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace V2RDM.Numerics;

/// <summary>256-bit vectors.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct Lanes256(Vector256<double> value) : ILanes<Lanes256>
{
    private readonly Vector256<double> value = value;

    public static int Count => 4;

    [MethodImpl(Simd.Inline)]
    public static Lanes256 Load(double* source) => new(Vector256.Load(source));

    [MethodImpl(Simd.Inline)]
    public static Lanes256 Broadcast(double value) => new(Vector256.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Lanes256 LoadSingles(float* source) =>
        new(Vector256.WidenLower(Vector128.Load(source).ToVector256Unsafe()));

    [MethodImpl(Simd.Inline)]
    public static void Store(double* destination, Lanes256 a) => a.value.Store(destination);

    [MethodImpl(Simd.Inline)]
    public static void StoreSingles(float* destination, Lanes256 a) =>
        Vector256.Narrow(a.value, a.value).GetLower().Store(destination);

    [MethodImpl(Simd.Inline)]
    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.value + b.value);

    [MethodImpl(Simd.Inline)]
    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.value - b.value);

    [MethodImpl(Simd.Inline)]
    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.value * b.value);

    [MethodImpl(Simd.Inline)]
    public static Lanes256 operator /(Lanes256 a, Lanes256 b) => new(a.value / b.value);

    [MethodImpl(Simd.Inline)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Simd.Inline)]
    public static Lanes256 Abs(Lanes256 a) => new(Vector256.Abs(a.value));

    [MethodImpl(Simd.Inline)]
    public static Lanes256 Max(Lanes256 a, Lanes256 b) => new(Vector256.MaxNative(a.value, b.value));

    [MethodImpl(Simd.Inline)]
    public static Lanes256 IfLess(Lanes256 a, Lanes256 b, Lanes256 then, Lanes256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Simd.Inline)]
    public static double Sum(Lanes256 a) => Vector256.Sum(a.value);

    [MethodImpl(Simd.Inline)]
    public static Lanes256 CountSignChange(Lanes256 count, Lanes256 a, Lanes256 b) =>
        new((count.value.AsUInt64() + ((a.value ^ b.value).AsUInt64() >>> 63)).AsDouble());

    [MethodImpl(Simd.Inline)]
    public static Lanes256 InversePowerOfTwo(Lanes256 a)
    {
        // With the bias of 1023, the exponent field of 2^−e is 2046 less that of 2^e.
        Vector256<ulong> exponent = a.value.AsUInt64() & Vector256.Create(0x7FFUL << 52);
        return new((Vector256.Create(0x7FEUL << 52) - exponent).AsDouble());
    }
}
