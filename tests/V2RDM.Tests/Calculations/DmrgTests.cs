using System.Globalization;
using System.Runtime.Versioning;
using PureHDF;
using V2RDM.Dmrg;
using V2RDM.Numerics;

namespace V2RDM.Tests.Calculations;

/// <summary>The real program is tested by .ci/cross_checks.py. Here a script stands in for it.</summary>
[SupportedOSPlatform("linux")]
public sealed class DmrgTests : IDisposable
{
    /// <summary>The exact energy of the ring below is −3.669, and its bound under DQG −3.84.</summary>
    private const string GoodSweep =
        "echo 'Energy at sites (0, 1) is -3.5'; echo '***     Minimum energy           = -3.5'\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [LinuxFact]
    public void ACrashKeepsTheBoundSoFarAndLeavesNothing()
    {
        SolveResult result = Bracket(GoodSweep + "echo $OMP_NUM_THREADS > \"$0.threads\"; kill -SEGV $$");
        Assert.Equal(UpperBoundMethod.Dmrg, result.UpperBound!.Method);
        Near(-3.5, result.UpperBound.Energy, 1e-9);
        Assert.Contains("chemps2 ended with code 139", Assert.Single(result.Warnings));
        Assert.Equal("1\n", File.ReadAllText(Program + ".threads"));
    }

    [LinuxFact]
    public void WhatIsNoTrueEnergyIsNeverAResult()
    {
        (string Script, string Words)[] cases =
        [
            (GoodSweep + "echo 'Energy at sites (1, 2) is -9.0'", "below the certified bound"),
            ("echo 'Energy at sites (1, 2) is -nan'", "printed '-nan'"),
            ("echo 'Extrapolated energy = -3.7'", "gave no energy"),
            ("echo 'HDF5-DIAG: Error detected' >&2; echo 'Energy at sites (1, 2) is -3.7'; sleep 9", "full disk"),
        ];
        foreach ((string script, string words) in cases)
        {
            SolveResult result = Bracket(script);
            Assert.Contains(words, Assert.Single(result.Warnings));
            Assert.Equal(UpperBoundMethod.SelectedCi, result.UpperBound!.Method);
            Near(-3.668706179, result.UpperBound.Energy, 1e-6);
        }
    }

    [LinuxFact]
    public void TheTimeLimitEndsAHangAndEndlessOutput()
    {
        foreach (string script in new[] { "sleep 600", "exec yes", "exec cat /dev/zero" })
        {
            // The time is up once the program has been listened to a few times.
            File.Delete(Program + ".ready");
            int looks = 0;
            var time = new StagedTime(() => File.Exists(Program + ".ready") && ++looks > 12 ? 1000 : 0);
            SolveResult result = Bracket(Options("touch \"$0.ready\"; " + script) with { Time = time });
            Assert.Contains(result.Warnings, warning => warning.Contains("no energy in its time"));
        }
    }

    [LinuxFact]
    public void ALineOfAnotherProgramOnStandardErrorEndsNothing()
    {
        const string Loader = "echo 'ERROR: ld.so: object cannot be preloaded: ignored.' >&2\n";
        SolveResult result = Bracket(Loader + GoodSweep);
        Assert.Equal(UpperBoundMethod.Dmrg, result.UpperBound!.Method);
        Assert.Empty(result.Warnings);
        Assert.Contains("(out of memory)", Bracket("echo 'out of memory' >&2; exit 1").Warnings[0]);
    }

    /// <summary>The line for the minimum of a sweep stays at 1e8 if every energy is higher.</summary>
    [LinuxFact]
    public void OnlyTheEnergiesOfStepsCount()
    {
        SolveResult result = Bracket("echo 'Energy at sites (0, 1) is -3.5'; echo '***     Minimum energy = -3.6'");
        Near(-3.5, result.UpperBound!.Energy, 1e-9);
    }

    [LinuxFact]
    public void ItWorksInUnitsOfTheHopping()
    {
        foreach (double t in (double[])[1.0 / 1024, 1 << 24])
        {
            SolveOptions options = Options("cp integrals \"$0.integrals\"\n" + GoodSweep) with { MaxIterations = 300 };
            SolveResult result = Calculation.Solve(HubbardModel.Create([6], 4 * t, t), options);
            Near(-3.5, result.UpperBound!.Energy / t, 1e-9);
            Assert.Contains(" 4.0000000000000000E+000 1 1 1 1", File.ReadAllLines(Program + ".integrals"));
        }
    }

    /// <summary>
    /// The first to start begins lowest, and is overtaken in its third sweep. Each waits until it is ended.
    /// </summary>
    [LinuxFact]
    public void TheOrbitalsThatComeLowestWinAndTheOthersAreEnded()
    {
        const string Script = """
            echo $$ >> "$0.pids"
            [ $(wc -l < "$0.pids") = 1 ] && energies='-7.5 -7.6 -7.7' || energies='-7.0 -7.5 -7.9 -7.95'
            for e in $energies; do echo "Energy at sites (0, 1) is $e"; echo '***     Minimum energy = 0'; done
            exec sleep 600
            """;
        SolveResult rough = Solved(Data("n2_cas66_r2.0"), Serial with { Tolerance = 1e-3 });
        Lazy<Chain> chain = Chain.Candidates(rough.Hamiltonian, rough.Rdms, Halves(0), WorkerTeam.Serial)[0];
        Options(Script);
        using var race = new OrbitalRace([chain, chain], Program, floor: -8 * chain.Value.EnergyUnit, threads: 1);
        while (race.Leader.Sweeps.Count < 4)
            race.Listen();

        Assert.Equal([(3, false), (4, true)], race.Runs.Select(run => (run.Sweeps.Count, run.IsRunning)));
        race.Stop();
        Assert.All(File.ReadAllLines(Program + ".pids"), id => Assert.False(Directory.Exists($"/proc/{id}/cwd")));
    }

    [Fact]
    public void AComplexMayKeepItsFullAndEmptyOrbitalsApart()
    {
        double[] occupations = [0.01, 0.05, 0.1, 1.9, 1.95, 1.99];
        var density = new Matrix(6, 6);
        foreach ((int p, double occupation) in occupations.Index())
            density[p, p] = occupation;
        var choice = new ChainOrbitals(Data("h6_chain").Integrals, density, WorkerTeam.Serial);
        int[][] sizes = [.. choice.Groupings.Select(groups => groups.Select(group => group.Length).ToArray())];
        Assert.Equal(
            [
                [6],
                [1, 4, 1],
                [3, 3],
            ],
            sizes
        );
    }

    /// <summary>The ring's best determinant over its sites has the energy 0.</summary>
    [LinuxFact]
    public void AnEndAboveADeterminantIsToldOf()
    {
        SolveResult result = Bracket("echo 'Energy at sites (0, 1) is 0.5'");
        Assert.Contains("0.5 above the energy of a single determinant", Assert.Single(result.Warnings));
    }

    [Fact]
    public void TheStartIsReadBackByAnotherLibrary()
    {
        SolveResult rough = Solved(Data("h10_chain"), Serial with { Tolerance = 1e-3 });
        StartingState start = ChainOf(rough.Hamiltonian, rough.Rdms, Halves(2)).Start;
        Chemps2Start.Write(scratch.Folder, start);

        using var file = H5File.OpenRead(scratch[Chemps2Start.FileName]);
        for (int bond = 0; bond <= start.Orbitals; bond++)
        {
            foreach (BondSector sector in start.Sectors(bond))
            {
                string name = FormattableString.Invariant($"VirtDim_{bond}_{sector.Electrons}_{sector.TwiceSpin}_0");
                Assert.Equal([start.Before(bond, sector) is null ? 0 : 1], file.Dataset($"{name}/Value").Read<int[]>());
            }
        }

        Assert.Contains(1.0, file.Dataset("MPS_9/Values").Read<double[]>());
    }

    [Fact]
    public void OnWindowsTheProgramHasAnExtension()
    {
        Assert.Equal(["chemps2.exe", "chemps2"], Chemps2.FileNames("chemps2", onWindows: true));
        Assert.Equal(["chemps2"], Chemps2.FileNames("chemps2", onWindows: false));
    }

    [LinuxFact]
    public void CancellingEndsItAndKeepsTheBound()
    {
        using var source = new CancellationTokenSource();
        void StopAtUpperBound(Iterate step)
        {
            if (step.UpperBound is not null)
                source.Cancel();
        }

        SolveResult result = Calculation.Solve(
            HubbardModel.Create([6], 4),
            Options(GoodSweep + "sleep 600"),
            new Observer(StopAtUpperBound),
            source.Token
        );
        Assert.Equal((Status.Cancelled, UpperBoundMethod.Dmrg), (result.Status, result.UpperBound!.Method));
        Assert.False(HasRemains());
    }

    [LinuxFact]
    public void ItEndsWhenWeAreKilled()
    {
        // Its input ends once the watchdog knows of it.
        Options("cat; touch \"$0.ready\"; exec sleep 600");
        string tool =
            $"dotnet '{typeof(V2RDM.Cli.Terminal).Assembly.Location}' solve --hubbard 6 --u 4 --bracket --upper dmrg --conditions DQG";
        string line =
            $"V2RDM_CHEMPS2=$(echo ./stand*in) {tool} & until [ -e *.ready ] || ! kill -0 $!; do sleep 0.1; done; kill -9 $!";
        Command.Shell(scratch.Folder, line);
        Patience.Until(() => !HasRemains());
    }

    [Fact]
    public void WithoutTheProgramItIsRefusedOrAdvised()
    {
        SolveOptions options = Under("DQG") with { Bracket = true, DmrgProgram = "" };
        Assert.Contains(
            "V2RDM_CHEMPS2",
            Refusal(() => Calculation.Solve(Data("h4_chain"), options with { Upper = UpperBoundChoice.Dmrg }))
        );

        // Each stage of the selected CI takes a minute, of the five that there are.
        int stages = 0;
        var observer = new Observer(step => stages += step.UpperBound is null ? 0 : 1);
        SolveOptions staged = options with { Tolerance = 1e-2, Time = new StagedTime(() => 60 * stages) };
        SolveResult result = Calculation.Solve(HubbardModel.Create([22], 4), staged, observer);
        Assert.Contains(result.Warnings, warning => warning.Contains("with the program chemps2"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    public void AChainOfAtomsIsPutBackInItsOrder(int twiceSpin)
    {
        SolveResult rough = Solved(Data("h10_chain"), Serial with { Tolerance = 1e-3 });
        var chain = ChainOf(rough.Hamiltonian, rough.Rdms, Halves(twiceSpin));
        double Repulsion(int place) =>
            chain.Integrals[chain.Order[0], chain.Order[0], chain.Order[place], chain.Order[place]].Real;
        Assert.All(Enumerable.Range(1, 9), place => Assert.True(Repulsion(place) < Repulsion(place - 1)));
        Assert.Equal((default, new(10, twiceSpin)), (chain.Start.Path[0], chain.Start.Path[^1]));
    }

    /// <summary>Two ions of three orbitals, with Hund's exchange within each and a weak hopping between them.</summary>
    [Fact]
    public void HighSpinIonsStartCoupled()
    {
        const int Size = 6;
        var one = new double[Size * Size];
        var two = new double[Size * Size * Size * Size];
        ref double Integral(int p, int q, int r, int s) => ref two[((p * Size + q) * Size + r) * Size + s];
        for (int p = 0; p < Size; p++)
        {
            one[p * Size + (p + 3) % Size] = -0.02;
            foreach (int q in Enumerable.Range(p / 3 * 3, 3))
            {
                Integral(p, q, p, q) = Integral(p, q, q, p) = 0.05;
                Integral(p, p, q, q) = p == q ? 1 : 0.8;
            }
        }

        Hamiltonian ions = Hamiltonian.FromRealArrays(one, two, electrons: 6);
        var chain = ChainOf(ions, Solved(ions, Serial with { Tolerance = 1e-4 }).Rdms, Halves(0));
        BondSector[] coupled = [new(0, 0), new(1, 1), new(2, 2), new(3, 3), new(4, 2), new(5, 1), new(6, 0)];
        Assert.Equal(coupled, chain.Start.Path);
    }

    /// <summary>With all orbitals localised together.</summary>
    private static Chain ChainOf(Hamiltonian h, DensityMatrices rdms, HalfInteger spin) =>
        Chain.Candidates(h, rdms, spin, WorkerTeam.Serial)[0].Value;

    /// <summary>A shell would stumble over this name.</summary>
    private string Program => scratch["stand;$(false)'in"];

    private SolveOptions Options(string script)
    {
        File.WriteAllText(Program, $"#!/bin/sh\npwd > \"$0.folder\"; echo $$ > \"$0.pid\"\n{script}\n");
        File.SetUnixFileMode(Program, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        return Under("DQG") with
        {
            Bracket = true,
            Upper = UpperBoundChoice.Dmrg,
            DmrgProgram = Program,
            Time = StagedTime.Stopped,
        };
    }

    private SolveResult Bracket(string script) => Bracket(Options(script));

    private SolveResult Bracket(SolveOptions options)
    {
        SolveResult result = Calculation.Solve(HubbardModel.Create([6], 4), options);
        Assert.False(HasRemains());
        return result;
    }

    private bool HasRemains()
    {
        string state = $"/proc/{int.Parse(File.ReadAllText(Program + ".pid"), CultureInfo.InvariantCulture)}/cwd";
        return Directory.Exists(state) || Directory.Exists(File.ReadAllText(Program + ".folder").Trim());
    }
}
