namespace V2RDM.Cli;

/// <summary>The units in which energies are shown.</summary>
/// <param name="Name">That of energies; empty if it has none.</param>
/// <param name="SmallName">That of their differences.</param>
/// <param name="SmallDigits">The second is smaller by so many powers of ten.</param>
internal sealed record Units(string Name, string SmallName, int SmallDigits)
{
    public static Units Hartree { get; } = new("Eh", "mEh", 3);

    public double SmallFactor => Math.Pow(10, SmallDigits);

    /// <summary>A lattice has the unit in which its t and U were given, which is t itself if that is 1.</summary>
    public static Units For(double? hopping)
    {
        string name = hopping == 1 ? "t" : "";
        return hopping is null ? Hartree : new(name, name, 0);
    }

    public string Heading(string text) => Name == "" ? text : $"{text} ({Name})";

    public string SmallHeading(string text) => Name == "" ? text : $"{text} ({SmallName})";

    public string After(string number) => $"{number} {Name}".TrimEnd();

    public string AfterSmall(string number) => $"{number} {SmallName}".TrimEnd();

    /// <summary>A difference in the small unit, to so many decimals of the large one.</summary>
    /// <param name="difference">In the large unit.</param>
    /// <param name="decimals">Likewise.</param>
    /// <param name="format">Rounds and prints.</param>
    public string Small(double? difference, int decimals, Func<double?, int, string> format) =>
        format(SmallFactor * difference, decimals - SmallDigits);
}
