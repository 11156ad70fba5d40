namespace V2RDM.Sdp;

/// <summary>What turns an iterate that <see cref="Cooling"/> has prepared into a certificate.</summary>
internal interface IFinisher
{
    /// <summary>The iterations that can still go to cooling, once its own needs are met.</summary>
    int Room { get; }

    /// <summary>Certifies the iterate as it is, if that is quick or all that the limits allow.</summary>
    /// <returns>Whether there is no more to do.</returns>
    bool TryAtOnce();

    /// <summary>Is called before the first stage.</summary>
    void Prepare();

    /// <summary>Whether a certificate would still lose too much.</summary>
    bool NeedsCooling();

    /// <summary>The most that a stage of so many iterations should cool, if there is time.</summary>
    double BearableFactor(int iterations);

    /// <summary>Offers a bound.</summary>
    /// <param name="hasCooled">Whether the iterate has changed since <see cref="TryAtOnce"/>.</param>
    /// <param name="mayCool">Whether another stage would follow, if it gave up.</param>
    /// <returns>Whether more cooling might give a bound that is still wanted.</returns>
    bool Finish(bool hasCooled, Func<bool> mayCool);
}
