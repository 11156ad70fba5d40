using V2RDM.Numerics;

namespace V2RDM.Tests.Representability;

/// <summary>
/// The highest multiplet, without the rows of its full or empty spin, against the model that has all.
/// </summary>
public class SaturatedSpinTests
{
    private const int Orbitals = 6;

    [Theory]
    [InlineData(3, "DQGT2")]
    [InlineData(9, "DQGT2")]
    [InlineData(9, "DQGT1")]
    [InlineData(3, "DQGT1T2p")]
    public void TheRowsThatAreLeftOutAddNothing(int electrons, string conditions)
    {
        Hamiltonian h = RandomHamiltonian(Orbitals, electrons, seed: 4);
        SolveOptions options = Under(conditions) with { Spin = Halves(3), Method = Method.InteriorPoint };
        var reduced = PreparedProblem.Of(h, options);
        var whole = new PreparedProblem(h, reduced.Spec with { KeepsMultiplets = true });
        Assert.InRange(RowsOfT(reduced), 1, RowsOfT(whole) / 5);

        double energy = Optimum(reduced);
        Near(Optimum(whole), energy, 2 * options.Tolerance);
        Assert.True(energy > Optimum(reduced.Under(Conditions.DQG)) + 100 * options.Tolerance);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(9)]
    public void AProjectionAloneIsSaturatedInEitherDirection(int electrons)
    {
        Hamiltonian h = RandomHamiltonian(Orbitals, electrons, seed: 4);
        SolveOptions down = Under("DQGT2") with { AnySpin = true, Ms = Halves(-3), Method = Method.InteriorPoint };
        Assert.NotNull(PreparedProblem.Of(h, down).Plan.Spin.Saturated);
        Near(Solved(h, down with { Ms = Halves(3) }).Energy, Solved(h, down).Energy, 2 * down.Tolerance);
    }

    private static int RowsOfT(PreparedProblem problem) =>
        problem.Plan.Layouts.Where(layout => layout.Condition.Anticommutator).Sum(layout => layout.Members.Length);

    private static double Optimum(PreparedProblem problem)
    {
        RelaxedState state = RdmSolve.Optimum(problem, new(RunLimits.None(), WorkerTeam.Serial));
        Assert.Equal(Status.Converged, state.Status);
        return state.Energy;
    }
}
