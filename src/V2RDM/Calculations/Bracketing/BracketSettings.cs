namespace V2RDM.Calculations;

/// <summary>How a bracket shares out its time. Each share is one of the time that is then left.</summary>
internal sealed record BracketSettings
{
    public static BracketSettings Default { get; } = new();

    /// <summary>For the first lower bound, if stronger conditions follow.</summary>
    public double RoughShare { get; init; } = 0.25;

    /// <summary>For the lower bound, if none do.</summary>
    public double OnlyShare { get; init; } = 0.6;

    /// <summary>For the selected CI that shows how much the upper side has to gain.</summary>
    public double ProbeShare { get; init; } = 0.08;

    /// <summary>FCI is the upper side if it would typically need no more than this.</summary>
    public double CheapFciShare { get; init; } = 0.15;

    /// <summary>The most that it then gets.</summary>
    public double FciShare { get; init; } = 0.7;

    /// <summary>For a selected CI that is closing in, before DMRG is considered.</summary>
    public double HeadStart { get; init; } = 0.4;

    /// <summary>Within this, DMRG must pass what two more stages of selected CI would reach.</summary>
    public double DmrgTrialShare { get; init; } = 0.5;

    /// <summary>The least that is kept back from the lower side. DMRG gains most early, and needs no more.</summary>
    public double LeastUpperShare { get; init; } = 0.2;

    public double MostUpperShare { get; init; } = 0.5;

    /// <summary>3POS follows T2′ if it would typically take no more than this.</summary>
    public double ThreePositiveShare { get; init; } = 0.2;
}
