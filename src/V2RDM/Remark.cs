using System.Globalization;

namespace V2RDM;

/// <summary>
/// The text of an error or a warning. It carries the options and the orbitals that it names, so that each front end can
/// spell the first and count the second as its users do.
/// </summary>
public sealed class Remark
{
    /// <summary>As a format, this leaves out the full stop of a remark that stands within another.</summary>
    private const string Clause = "clause";

    private readonly FormattableString text;

    /// <param name="text">
    /// Among its values may be a <see cref="Setting"/>, <see cref="OrbitalNumbers"/>, or another text or remark.
    /// </param>
    internal Remark(FormattableString text) => this.text = text;

    /// <summary>The remark "problem; remedy."</summary>
    internal Remark(FormattableString problem, FormattableString remedy)
        : this($"{problem}; {remedy}.") { }

    /// <summary>One line, with numbers as in the invariant culture.</summary>
    /// <param name="spell">Gives the word for each option that it names.</param>
    /// <param name="firstOrbital">The number of the first orbital: 0 or 1.</param>
    public string Spell(Func<Setting, string> spell, int firstOrbital)
    {
        ArgumentNullException.ThrowIfNull(spell);
        return text.ToString(new Speller(spell, firstOrbital)).ReplaceLineEndings(" ");
    }

    /// <summary>With the names of this library, and orbitals counted from 1.</summary>
    public override string ToString() => Spell(setting => setting.ToString(), firstOrbital: 1);

    internal static string[] Texts(IEnumerable<Remark> remarks) => [.. remarks.Select(remark => remark.ToString())];

    private sealed class Speller(Func<Setting, string> spell, int firstOrbital) : IFormatProvider, ICustomFormatter
    {
        public object? GetFormat(Type? formatType) => formatType == typeof(ICustomFormatter) ? this : null;

        public string Format(string? format, object? value, IFormatProvider? provider) =>
            value switch
            {
                Setting setting => spell(setting),
                OrbitalNumbers orbitals => string.Join(", ", orbitals.FromZero.Select(Count)),
                Remark inner when format == Clause => inner.text.ToString(this).TrimEnd('.'),
                Remark inner => inner.text.ToString(this),
                FormattableString inner => inner.ToString(this),
                IFormattable number => number.ToString(format, CultureInfo.InvariantCulture),
                _ => value?.ToString() ?? "",
            };

        private string Count(int orbital) => (orbital + firstOrbital).ToString(CultureInfo.InvariantCulture);
    }
}

/// <summary>Orbitals that a <see cref="Remark"/> names.</summary>
internal sealed record OrbitalNumbers(params int[] FromZero);
