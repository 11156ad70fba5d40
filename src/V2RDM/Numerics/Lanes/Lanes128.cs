using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace V2RDM.Numerics;

/// <summary>128-bit vectors.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct Lanes128(Vector128<double> value) : ILanes<Lanes128>
{
    private readonly Vector128<double> value = value;

    public static int Count => 2;

    [MethodImpl(Simd.Inline)]
    public static Lanes128 Load(double* source) => new(Vector128.Load(source));

    [MethodImpl(Simd.Inline)]
    public static Lanes128 Broadcast(double value) => new(Vector128.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Lanes128 LoadSingles(float* source) =>
        new(Vector128.WidenLower(Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<double>(source)).AsSingle()));

    [MethodImpl(Simd.Inline)]
    public static void Store(double* destination, Lanes128 a) => a.value.Store(destination);

    [MethodImpl(Simd.Inline)]
    public static void StoreSingles(float* destination, Lanes128 a) =>
        Unsafe.WriteUnaligned(destination, Vector128.Narrow(a.value, a.value).AsDouble().ToScalar());

    [MethodImpl(Simd.Inline)]
    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.value + b.value);

    [MethodImpl(Simd.Inline)]
    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.value - b.value);

    [MethodImpl(Simd.Inline)]
    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.value * b.value);

    [MethodImpl(Simd.Inline)]
    public static Lanes128 operator /(Lanes128 a, Lanes128 b) => new(a.value / b.value);

    [MethodImpl(Simd.Inline)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Simd.Inline)]
    public static Lanes128 Abs(Lanes128 a) => new(Vector128.Abs(a.value));

    [MethodImpl(Simd.Inline)]
    public static Lanes128 Max(Lanes128 a, Lanes128 b) => new(Vector128.MaxNative(a.value, b.value));

    [MethodImpl(Simd.Inline)]
    public static Lanes128 IfLess(Lanes128 a, Lanes128 b, Lanes128 then, Lanes128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Simd.Inline)]
    public static double Sum(Lanes128 a) => Vector128.Sum(a.value);

    [MethodImpl(Simd.Inline)]
    public static Lanes128 CountSignChange(Lanes128 count, Lanes128 a, Lanes128 b) =>
        new((count.value.AsUInt64() + ((a.value ^ b.value).AsUInt64() >>> 63)).AsDouble());

    [MethodImpl(Simd.Inline)]
    public static Lanes128 InversePowerOfTwo(Lanes128 a)
    {
        // With the bias of 1023, the exponent field of 2^−e is 2046 less that of 2^e.
        Vector128<ulong> exponent = a.value.AsUInt64() & Vector128.Create(0x7FFUL << 52);
        return new((Vector128.Create(0x7FEUL << 52) - exponent).AsDouble());
    }
}
