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
    /// <param name="isBelowLeastWeight">See <see cref="CoolingSettings.LeastWeight"/>.</param>
    bool NeedsCooling(bool isBelowLeastWeight);

    /// <summary>Offers a bound.</summary>
    /// <param name="hasCooled">Whether the iterate has changed since <see cref="TryAtOnce"/>.</param>
    /// <param name="mayCool">Whether another stage would follow, if it gave up.</param>
    /// <returns>Whether more cooling might give a bound that is still wanted.</returns>
    bool Finish(bool hasCooled, Func<bool> mayCool);
}
