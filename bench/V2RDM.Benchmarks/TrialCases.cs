using V2RDM.Calculations;
using V2RDM.Formats;
using V2RDM.Hamiltonians;
using V2RDM.Representability;
using V2RDM.Spin;

namespace V2RDM.Benchmarks;

/// <summary>One problem of a <see cref="SettingsTrial"/>.</summary>
internal sealed record TrialCase(string Name, Hamiltonian Hamiltonian, SolveOptions Options);

/// <summary>The sets of problems on which settings are judged. BENCH_FILES join the molecules.</summary>
internal static class TrialCases
{
    private static readonly SolveOptions Dqg = new() { Threads = 1, Method = Method.BoundaryPoint };

    private static readonly SolveOptions T2Prime = Dqg with
    {
        Conditions = Conditions.Parse("DQGT2p"),
        Tolerance = 1e-3,
    };

    private static readonly SolveOptions Bracket = new() { Bracket = true, TimeLimit = TimeSpan.FromSeconds(30) };

    private static readonly string[] Singlets =
    [
        "h2o_631g",
        "h2o_631g_stretched",
        "n2_631g",
        "h10_chain",
        "naphthalene_pi",
        "anthracene_pi",
        "mn2o_cas1010",
        "n2_ccpvdz",
        "pentacene_pi",
    ];

    private static readonly string[] Triplets = ["h2o_631g", "naphthalene_pi", "h10_chain", "mn2o_cas1010"];

    public static TrialCase[] Named(string set) =>
        set switch
        {
            "dqg" => [.. Common(Dqg), .. Further(Dqg)],
            "t2" => [.. Common(T2Prime), .. Further(T2Prime)],
            "lattices" => Lattices(T2Prime with { Tolerance = 1e-2 }),
            "files" => [.. Further(T2Prime)],
            "brackets" =>
            [
                Molecule("n2_ccpvdz", 0, Bracket),
                Molecule("pentacene_pi", 0, Bracket),
                .. Further(Bracket),
            ],
            _ => throw new ArgumentException($"Unknown set '{set}'; use dqg, t2, lattices, files or brackets."),
        };

    private static TrialCase[] Common(SolveOptions options) =>
        [
            .. Singlets.Select(name => Molecule(name, 0, options)),
            .. Triplets.Select(name => Molecule(name, 1, options)),
            Lattice([4, 4], electrons: 10, u: 8, options),
            Lattice([4, 4], electrons: 16, u: 4, options),
            Lattice([18], electrons: 18, u: 8, options),
            Lattice([2, 8], electrons: 14, u: 4, options),
        ];

    /// <summary>Lattices of a few dozen sites, whose blocks are many and small.</summary>
    private static TrialCase[] Lattices(SolveOptions options) =>
        [
            Lattice([6, 6], electrons: 36, u: 8, options),
            Lattice([6, 6], electrons: 24, u: 4, options),
            Lattice([4, 8], electrons: 28, u: 6, options),
            Lattice([4, 6], electrons: 24, u: 4, options),
            Lattice([4, 6], electrons: 18, u: 8, options),
            Lattice([5, 5], electrons: 18, u: 4, options),
        ];

    private static IEnumerable<TrialCase> Further(SolveOptions options)
    {
        string listed = Environment.GetEnvironmentVariable("BENCH_FILES") ?? "";
        foreach (string path in listed.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries))
            yield return new(Path.GetFileName(path).Split('.')[0], Fcidump.Read(path).Hamiltonian, options);
    }

    private static TrialCase Molecule(string name, int spin, SolveOptions options)
    {
        string plain = RealIterates.DataPath(name + ".fcidump");
        Hamiltonian hamiltonian = Fcidump.Read(File.Exists(plain) ? plain : plain + ".gz").Hamiltonian;
        return new($"{name}, S = {spin}", hamiltonian, options with { Spin = HalfInteger.FromTwice(2 * spin) });
    }

    private static TrialCase Lattice(int[] lengths, int electrons, int u, SolveOptions options)
    {
        string name = $"{string.Join('x', lengths)}, N = {electrons}, U = {u}";
        return new(name, HubbardModel.Create(lengths, u, electrons: electrons), options);
    }
}
