namespace V2RDM.Calculations;

/// <summary>A way to find states of the right spin with ever lower energies.</summary>
internal interface IUpperMethod
{
    /// <summary>The best so far; null if there is none.</summary>
    UpperBound? Bound { get; }

    /// <summary>What one more stage is likely to take off it.</summary>
    double LikelyGain { get; }

    /// <summary>Goes on while that narrows the bracket, but not past a time of the budget's clock.</summary>
    void Improve(double deadline, double lowerBound);
}
