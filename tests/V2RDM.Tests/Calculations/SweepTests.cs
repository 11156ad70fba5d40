using V2RDM.Sweep;

namespace V2RDM.Tests.Calculations;

/// <summary>The first seeds of the sweep that <c>bench/run sweep</c> runs in full.</summary>
public class SweepTests
{
    private const int Seeds = 72;

    public static TheoryData<int> FirstSeeds => [.. Enumerable.Range(0, Seeds)];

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
        Assert.Equal(
            Enum.GetValues<Family>(),
            Enumerable.Range(0, Seeds).Select(seed => Make(seed).Family).Distinct().Order()
        );

    private static SweepCase Make(int seed) => new CaseMaker(seed, Path.Combine(Root, "data")).Make();
}
