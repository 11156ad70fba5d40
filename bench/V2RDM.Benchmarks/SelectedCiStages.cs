using System.Diagnostics;
using V2RDM.Calculations;
using V2RDM.Fci;
using V2RDM.Formats;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Benchmarks;

/// <summary>
/// The selected CI alone, stage by stage, in the natural orbitals of DQG. The time of those is included.
/// </summary>
internal static class SelectedCiStages
{
    private const int MostDeterminants = 1_000_000;

    public static void Print(string path)
    {
        Hamiltonian hamiltonian = Fcidump.Read(path).Hamiltonian;
        SolveResult rough = Calculation.Solve(hamiltonian, new SolveOptions { Tolerance = 1e-4, Threads = 1 });
        int n = hamiltonian.Orbitals;
        var density = Matrix.Over(Array.ConvertAll(rough.Rdms.SpinSummed(1), element => element.Real), n, n);
        using var team = new WorkerTeam(Environment.ProcessorCount);
        SlaterRules rules = NaturalOrbitals.Of(hamiltonian, density, useSymmetry: true, team);
        double scale = ExactSolver.EnergyScale(hamiltonian.Integrals);
        var selected = new SelectedCi(rules, hamiltonian.Electrons, rough.Spin!.Value, scale, () => { }, team);

        Console.WriteLine("| determinants | energy | CPU seconds | peak MiB |\n|---|---|---|---|");
        while (!selected.IsComplete && selected.Best.Space.Count < MostDeterminants)
        {
            selected.Grow(Math.Min(selected.NextSize, MostDeterminants));
            using var process = Process.GetCurrentProcess();
            double energy = hamiltonian.Constant + selected.Best.Energy;
            double seconds = process.TotalProcessorTime.TotalSeconds;
            long peak = process.PeakWorkingSet64 >> 20;
            FormattableString row = $"| {selected.Best.Space.Count} | {energy:F6} | {seconds:F1} | {peak} |";
            Console.WriteLine(FormattableString.Invariant(row));
        }
    }
}
