using V2RDM.Numerics;

namespace V2RDM.Tests.Calculations;

/// <summary>
/// All real states of a twofold level have 2-RDMs of one norm, and every mixture has a smaller one. So the norm of
/// FCI's state tells whether one state was chosen, whatever the warnings say.
/// </summary>
public class DegenerateLevelTests
{
    private static readonly SolveOptions Exactly = Under("3POS") with { Method = Method.InteriorPoint };

    public static TheoryData<string> Levels => ["delta", "pi", "weak triangle", "strong triangle"];

    [Theory]
    [MemberData(nameof(Levels))]
    public void OneStateOfTheLevelIsChosen(string name)
    {
        Hamiltonian h = Level(name);
        FciResult exact = Exact(h);
        RelaxedState mixture = Optimum(h);
        SolveResult chosen = Solved(h, Exactly);

        Assert.Empty(chosen.Warnings);
        Assert.True(SquaredNorm(mixture.Rdms) < SquaredNorm(exact.Rdms) - 0.05);
        Near(SquaredNorm(exact.Rdms), SquaredNorm(chosen.Rdms), 5e-3);
        Near(exact.Energy, chosen.Rdms.Energy(h), Exactly.Tolerance);
        Assert.InRange(chosen.LowerBound, chosen.Energy - Exactly.Tolerance, exact.Energy + 1e-10);
    }

    [Theory]
    [InlineData("delta", true)]
    [InlineData("pi", true)]
    [InlineData("weak triangle", true)]
    [InlineData("strong triangle", false)]
    public void TheRdmsShowALevelUnlessOnlyFciCan(string name, bool isShown)
    {
        Hamiltonian h = Level(name);
        RelaxedState mixture = Optimum(h);
        OrbitalShells shells = ShellsOf(h);
        DegenerateLevel? level = DegenerateLevel.Find(h, shells, mixture.Rdms, scale: 1, isDegenerate: () => false);

        Assert.Equal(isShown ? 2 : null, level?.Open.Rows);
        Assert.True(LevelProbe.IsDegenerate(mixture, shells, gap: 1e-4));
    }

    /// <summary>Its shell is open, but no rotation within that changes the state.</summary>
    [Fact]
    public void TheTripletOfAnOpenShellIsNoLevel()
    {
        Hamiltonian h = PiShell(electrons: 2).WithSpinProjection(1);
        RelaxedState triplet = Optimum(h);
        OrbitalShells shells = ShellsOf(h);

        Assert.False(LevelProbe.IsDegenerate(triplet, shells, gap: 1e-4));
        Assert.Null(DegenerateLevel.Find(h, shells, triplet.Rdms, scale: 1, isDegenerate: () => false));
        Assert.Equal(triplet.Energy, Solved(h, Exactly).Energy);
    }

    [Fact]
    public void TheFieldSplitsALevelWhoseStatesHaveOneDensity()
    {
        Hamiltonian h = Level("delta");
        DegenerateLevel level = DegenerateLevel.Find(h, ShellsOf(h), Optimum(h).Rdms, scale: 1, () => false)!;
        Hamiltonian split = level.Split(h, strength: 0.01);

        Assert.False(LevelProbe.IsDegenerate(Optimum(split), ShellsOf(h), gap: 1e-4));
    }

    [Fact]
    public void ARadicalGetsItsHoleInOneOrbital()
    {
        SolveResult hydroxyl = Solved(Data("oh_sto3g"));

        Assert.Empty(hydroxyl.Warnings);
        Near(1, hydroxyl.NaturalOccupations[4], 0.01);
        Near(2, hydroxyl.NaturalOccupations[3], 0.05);
    }

    private static RelaxedState Optimum(Hamiltonian h) =>
        RdmSolve.Optimum(PreparedProblem.Of(h, Exactly), new(RunLimits.None(), WorkerTeam.Serial));

    private static OrbitalShells ShellsOf(Hamiltonian h) =>
        OrbitalShells.Of(h, PreparedProblem.Of(h, Exactly).Symmetry.Labels, 1e-4);

    private static double SquaredNorm(DensityMatrices rdms) => rdms.SpinSummed(2).Sum(z => z.Real * z.Real);

    private static Hamiltonian Level(string name) =>
        name switch
        {
            "delta" => PiShell(electrons: 2),
            "pi" => PiShell(electrons: 3),
            "weak triangle" => Triangle(repulsion: 0.5),
            _ => Triangle(repulsion: 12),
        };

    /// <summary>Two π orbitals and an empty σ one, with axial symmetry.</summary>
    private static Hamiltonian PiShell(int electrons)
    {
        const double Coulomb = 0.5;
        const double Exchange = 0.05;
        double Repulsion(int p, int q, int r, int s)
        {
            double direct = p == q && r == s ? Coulomb : 0;
            return direct + (p == r && q == s ? Exchange : 0) + (p == s && q == r ? Exchange : 0);
        }

        return OverThreeOrbitals((p, q) => p == q && p < 2 ? -1.5 : 0, Repulsion, electrons);
    }

    /// <summary>H3 as a Hubbard model, but given by its integrals, since a lattice keeps its average.</summary>
    private static Hamiltonian Triangle(double repulsion) =>
        OverThreeOrbitals((p, q) => p == q ? 0 : -1, (p, q, r, s) => p == q && q == r && r == s ? repulsion : 0, 3);

    private static Hamiltonian OverThreeOrbitals(
        Func<int, int, double> oneBody,
        Func<int, int, int, int, double> twoBody,
        int electrons
    )
    {
        double[] one = [.. Enumerable.Range(0, 9).Select(at => oneBody(at / 3, at % 3))];
        double[] two = [.. Enumerable.Range(0, 81).Select(at => twoBody(at / 27, at / 9 % 3, at / 3 % 3, at % 3))];
        return Hamiltonian.FromRealArrays(one, two, electrons);
    }
}
