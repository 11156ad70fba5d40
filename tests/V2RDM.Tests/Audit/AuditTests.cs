using System.Runtime.InteropServices;
using V2RDM.Audit;

namespace V2RDM.Tests.Audit;

public class AuditTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TrueStatesAlwaysPass(bool natural)
    {
        IEnumerable<Hamiltonian> random = Enum.GetValues<OrbitalKind>()
            .Select(kind => RandomHamiltonian(4, 3, 1, kind, complex: true));
        Hamiltonian[] problems = [Data("nh2_sto3g"), HubbardModel.Create([6], 100, electrons: 4), .. random];
        Assert.All(problems, h =>
            Assert.Equal(Verdict.NoViolation, OccupationAudit.Run(Exact(h).Rdms, natural).Verdict)
        );
    }

    [Fact]
    public void AViolatedInequalityHoldsForEveryDeterminant()
    {
        DensityMatrices rdms = Solved(Data("h6_chain"), Under("D")).Rdms;
        AuditResult audit = OccupationAudit.Run(rdms);
        Assert.Equal((Verdict.Violated, 3), (audit.Verdict, audit.AlphaElectrons));

        static bool HasThreeOfEachSpin(int d) =>
            BitOperations.PopCount((uint)d & 0x555) == 3 && BitOperations.PopCount((uint)d & 0xAAA) == 3;
        long ValueOf(int d) => audit.Terms.Sum(term => term.Coefficient * (d >> term.P & d >> term.Q & 1));
        Assert.Equal(Enumerable.Range(0, 1 << 12).Where(HasThreeOfEachSpin).Max(ValueOf), audit.Bound);

        double Occupation(int p, int q) => (p == q ? rdms[1][[p], [p]] : rdms[2][[p, q], [p, q]]).Real;
        Near(audit.Terms.Sum(term => term.Coefficient * Occupation(term.P, term.Q)), audit.Value, 1e-8);
        Assert.True(audit.Value > audit.Bound + 0.01);
    }

    [Fact]
    public void NaturalOccupationsAreThoseOfTheResult()
    {
        FciResult result = Exact(RandomHamiltonian(4, 4, 1, complex: true));
        var occupations = new Occupations(result.Rdms, naturalOrbitals: true);
        for (int k = 0; k < 4; k++)
        {
            Near(
                result.NaturalOccupations[k] / 2,
                occupations.Values[Array.IndexOf(occupations.Pairs, (2 * k, 2 * k))],
                1e-6
            );
        }
    }

    [Fact]
    public void WithNoTimeItIsUndecided() =>
        Assert.Equal(
            Verdict.Undecided,
            OccupationAudit.Run(Exact(Data("h4_chain")).Rdms, timeLimit: TimeSpan.Zero).Verdict
        );

    [Fact]
    public void AFailureOfTheLinearProgramIsNotTakenForTheTimeLimit()
    {
        var occupations = new Occupations(Exact(Data("h4_chain")).Rdms, naturalOrbitals: false);

        // With no determinant there is no mixture, so the program is infeasible.
        using var mixture = new Mixture(occupations);
        Assert.Contains(
            "GLOP",
            Assert.Throws<ArithmeticException>(() => mixture.Solve(TimeSpan.FromMinutes(1))).Message
        );
    }

    [LinuxFact]
    public void AProofLeavesTheHostItsHandlerOfCtrlC()
    {
        const ulong Interrupt = 1 << 1;
        using var handler = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => { });
        static ulong Caught()
        {
            string line = File.ReadLines("/proc/self/status")
                .Single(line => line.StartsWith("SigCgt", StringComparison.Ordinal));
            return Convert.ToUInt64(line.Split('\t')[1], 16) & Interrupt;
        }

        ulong before = Caught();
        Assert.Equal(Verdict.Violated, OccupationAudit.Run(Solved(Data("h6_chain"), Under("D")).Rdms).Verdict);
        Assert.Equal(before, Caught());
    }
}
