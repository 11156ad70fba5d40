using V2RDM.Sweep;

namespace V2RDM.Tests.Calculations;

/// <summary>The first seeds of the sweep that <c>bench/run sweep</c> runs in full.</summary>
public class SweepTests
{
    private static readonly int[] Seeds =
    [
        .. Enumerable.Range(0, 72),
        .. Enumerable.Range(CaseMaker.FirstThreeIndexSeed, 8),
        .. Enumerable.Range(CaseMaker.FirstIrrepSeed, 6),
    ];

    public static TheoryData<int> FirstSeeds => [.. Seeds];

    [Theory]
    [MemberData(nameof(FirstSeeds))]
    public void BothSolversAgreeWithEachOtherAndWithFci(int seed) => Assert.Empty(new Trial(Make(seed)).Faults());

    /// <summary>
    /// A flat face in large units, and Hubbard models whose Schur matrix loses all its digits.
    /// </summary>
    [Theory]
    [InlineData(256)]
    [InlineData(841)]
    [InlineData(1851)]
    [InlineData(1984)]
    [InlineData(2130)]
    [InlineData(2965)]
    public void TheRareKindsOfTheLongSweepHold(int seed) => Assert.Empty(new Trial(Make(seed)).Faults());

    [Fact]
    public void TheFirstSeedsCoverEveryFamily() =>
        Assert.Equal(Enum.GetValues<Family>(), Seeds.Select(seed => Make(seed).Family).Distinct().Order());

    [Fact]
    public void TheLowRankFamiliesMeetTheLowRankSolver()
    {
        SweepCase[] cases = [.. Enumerable.Range(CaseMaker.FirstThreeIndexSeed, 160).Select(Make)];
        int Structured(SweepCase one) => PreparedProblem.Of(one.Hamiltonian, one.Options).Costs.StructuredBlocks;
        Assert.All(cases.Where(one => one.Family != Family.ThreePositive), one => Assert.NotEqual(0, Structured(one)));
    }

    private static SweepCase Make(int seed) => new CaseMaker(seed, Path.Combine(Root, "data")).Make();
}
