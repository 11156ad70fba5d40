using System.Globalization;

namespace V2RDM.Spin;

/// <summary>An exact multiple of one half: an angular momentum or its projection, in units of ħ.</summary>
public readonly record struct HalfInteger
{
    private HalfInteger(int twice) => Twice = twice;

    /// <summary>Twice the value.</summary>
    public int Twice { get; }

    /// <summary>The value.</summary>
    public double Value => Twice / 2.0;

    /// <summary>j(j + 1), the eigenvalue of the squared angular momentum.</summary>
    internal double Casimir => Value * (Value + 1);

    /// <summary>Converts a whole number.</summary>
    public static implicit operator HalfInteger(int value) => new(checked(2 * value));

    /// <summary>Half of <paramref name="twice"/>: 3 gives 3/2.</summary>
    public static HalfInteger FromTwice(int twice) => new(twice);

    /// <summary>Reads <c>1</c>, <c>-0.5</c> or <c>3/2</c>, the same in every locale.</summary>
    /// <returns>False if the text is no multiple of one half.</returns>
    public static bool TryParse(string text, out HalfInteger result)
    {
        ArgumentNullException.ThrowIfNull(text);
        string trimmed = text.TrimEnd();
        bool halves = trimmed.EndsWith("/2", StringComparison.Ordinal);
        string digits = halves ? trimmed[..^2] : text;
        bool isNumber = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        double twice = halves ? number : 2 * number;
        bool isValid = isNumber && Math.Abs(twice) < 1e6 && twice == Math.Round(twice);
        result = isValid ? new((int)twice) : default;
        return isValid;
    }

    /// <summary>The value as <c>1</c> or <c>3/2</c>.</summary>
    public override string ToString() =>
        Twice % 2 == 0
            ? (Twice / 2).ToString(CultureInfo.InvariantCulture)
            : Twice.ToString(CultureInfo.InvariantCulture) + "/2";
}
