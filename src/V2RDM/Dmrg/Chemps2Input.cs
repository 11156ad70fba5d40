using V2RDM.Hamiltonians;
using static System.FormattableString;

namespace V2RDM.Dmrg;

/// <summary>
/// The files that the program chemps2 reads. Its reader of integrals wants a space before each number and a point
/// within it, reads all digits, and stops at the constant. That is left at zero, so that no printed digit is lost to
/// it. The integrals are in the chain's <see cref="Chain.EnergyUnit"/>.
/// </summary>
internal static class Chemps2Input
{
    public const string SettingsName = "settings";
    private const string IntegralsName = "integrals";

    /// <summary>
    /// The states kept in each pair of sweeps. Each costs about twice the last, and every step of a sweep gives a
    /// bound. So the schedule fits any budget, by being stopped.
    /// </summary>
    private static readonly int[] Schedule =
    [
        16,
        24,
        32,
        48,
        64,
        100,
        150,
        220,
        320,
        450,
        620,
        850,
        1150,
        1500,
        2000,
        2600,
        3400,
    ];

    /// <summary>
    /// Its number for a group of so many irreps, and the label that an FCIDUMP must have for each of its own. They
    /// multiply as ours do, so any group of that size serves.
    /// </summary>
    private static readonly Dictionary<int, (int Number, int[] Labels)> Groups = new()
    {
        [1] = (0, [1]),
        [2] = (1, [1, 2]),
        [4] = (4, [1, 4, 3, 2]),
        [8] = (7, [1, 4, 6, 7, 8, 5, 3, 2]),
    };

    /// <summary>
    /// With irreps it starts later. They share the states, and a sector that is left without one seldom comes back.
    /// </summary>
    public static int[] ScheduleFor(Chain chain) =>
        Array.FindAll(Schedule, states => states >= Schedule[0] * chain.Start.Irreps);

    public static void Write(string folder, Chain chain)
    {
        using (StreamWriter integrals = File.CreateText(Path.Combine(folder, IntegralsName)))
            WriteIntegrals(integrals, chain);
        Chemps2Start.Write(folder, chain.Start);

        int[] schedule = ScheduleFor(chain);
        string Each(Func<int, string> value) => string.Join(',', schedule.Select(value));
        string ByIrrep(Func<int, int> count) => string.Join(',', Enumerable.Range(0, chain.Start.Irreps).Select(count));
        (string Key, string Value)[] settings =
        [
            ("FCIDUMP", IntegralsName),
            ("GROUP", Invariant($"{Groups[chain.Start.Irreps].Number}")),
            ("SWEEP_STATES", Each(states => Invariant($"{states}"))),
            ("SWEEP_ENERGY_CONV", Each(_ => "1e-6")),
            ("SWEEP_MAX_SWEEPS", Each(_ => "1")),
            ("SWEEP_NOISE_PREFAC", Each(_ => "0.03")),
            ("SWEEP_DVDSON_RTOL", Each(states => Invariant($"{ResidualFor(states)}"))),
            ("NOCC", ByIrrep(_ => 0)),
            ("NACT", ByIrrep(parity => chain.Start.Parities.Count(parity))),
            ("NVIR", ByIrrep(_ => 0)),
            // Without this it would sort the orbitals of D2h by irrep.
            ("MOLCAS_ORDER", string.Join(',', Enumerable.Range(0, chain.Order.Length))),
            ("SCF_ACTIVE_SPACE", "I"),
            ("MOLCAS_MPS", "TRUE"),
            ("TMP_FOLDER", "."),
        ];
        File.WriteAllLines(
            Path.Combine(folder, SettingsName),
            settings.Select(entry => $"{entry.Key} = {entry.Value}")
        );
    }

    /// <summary>Davidson's method need be no more accurate than the truncation that follows it.</summary>
    private static double ResidualFor(int states) => Math.Round(Math.Min(0.1, 0.5 / states), 5);

    private static void WriteIntegrals(TextWriter writer, Chain chain)
    {
        (Integrals integrals, int[] order, StartingState start) = chain;
        int n = order.Length;
        double unit = chain.EnergyUnit;
        writer.WriteLine(Invariant($" &FCI NORB={n},NELEC={start.Whole.Electrons},MS2={start.Whole.TwiceSpin},"));
        int[] labels = Groups[start.Irreps].Labels;
        writer.WriteLine($"  ORBSYM={string.Join(',', start.Parities.Select(parity => labels[parity]))},");
        writer.WriteLine(Invariant($"  ISYM={labels[start.Whole.Parity]},"));
        writer.WriteLine(" /");
        void WriteRecord(double value, int p, int q, int r, int s)
        {
            if (value != 0 || p == 0)
                writer.WriteLine(Invariant($" {value / unit:E16} {p} {q} {r} {s}"));
        }

        integrals.ForEachSlot(
            (p, q, r, s) =>
                WriteRecord(integrals[order[p], order[q], order[r], order[s]].Real, p + 1, q + 1, r + 1, s + 1)
        );
        for (int p = 0; p < n; p++)
        {
            for (int q = 0; q <= p; q++)
                WriteRecord(integrals[order[p], order[q]].Real, p + 1, q + 1, 0, 0);
        }

        WriteRecord(0, 0, 0, 0, 0);
    }
}
