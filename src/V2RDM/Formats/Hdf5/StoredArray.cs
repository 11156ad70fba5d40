using System.Numerics;
using System.Runtime.InteropServices;

namespace V2RDM.Formats;

/// <summary>An array of a file's layout, in memory.</summary>
/// <param name="Values">Row-major. A complex number takes two places, the real part first.</param>
/// <param name="IsComplex">Whether they are complex.</param>
/// <param name="Shape">Its sides.</param>
internal sealed record StoredArray(double[] Values, bool IsComplex, int[] Shape)
{
    public int Length => IsComplex ? Values.Length / 2 : Values.Length;

    public Complex this[int at] => IsComplex ? new Complex(Values[2 * at], Values[2 * at + 1]) : Values[at];

    public static StoredArray Of(double[] values, params int[] shape) => new(values, IsComplex: false, shape);

    public static StoredArray Of(Complex[] values, bool complex, params int[] shape)
    {
        if (complex)
            return new(MemoryMarshal.Cast<Complex, double>(values).ToArray(), IsComplex: true, shape);
        return Of(Array.ConvertAll(values, z => z.Real), shape);
    }

    public Complex[] ToComplex()
    {
        var numbers = new Complex[Length];
        for (int at = 0; at < numbers.Length; at++)
            numbers[at] = this[at];
        return numbers;
    }
}
