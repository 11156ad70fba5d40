using System.Globalization;
using System.Numerics;

namespace V2RDM.Representability;

/// <summary>
/// A choice of how to split a state by the number of its electrons in the orbitals that are odd under one character of
/// the point group. The irrep fixes the parity of that count. Any choice gives a true bound.
/// </summary>
/// <param name="Character">An irrep is odd under it if it has an odd number of these bits.</param>
/// <param name="Lowest">The count of the first sector, which stands for all lower ones too.</param>
/// <param name="Main">That of the sector which is expected to have the most weight.</param>
/// <param name="Highest">That of the last sector, which stands for all higher ones too.</param>
internal sealed record CountWindow(int Character, int Lowest, int Main, int Highest)
{
    public int Sectors => PlaceOf(Highest) + 1;

    public static bool IsOdd(int parity, int character) => BitOperations.PopCount((uint)(parity & character)) % 2 == 1;

    /// <summary>The inverse of <see cref="ToString"/>; null for any other text.</summary>
    public static CountWindow? Parse(string text)
    {
        static int Number(string word) =>
            int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : -1;
        int[] numbers = Array.ConvertAll(text.Split('~'), Number);
        return numbers is [> 0 and < 8, >= 0, >= 0, >= 0] ? new(numbers[0], numbers[1], numbers[2], numbers[3]) : null;
    }

    public int PlaceOf(int count) => (count - Lowest) / 2;

    public int CountOf(int sector) => Lowest + 2 * sector;

    /// <summary>Saved checkpoints hold this text, so it must not change.</summary>
    public override string ToString() => FormattableString.Invariant($"{Character}~{Lowest}~{Main}~{Highest}");
}
