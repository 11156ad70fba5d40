namespace V2RDM.Sdp;

/// <summary>The highest lower bound that any solver has certified for one problem.</summary>
/// <param name="neglected">
/// The most that terms left out of the objective can be worth. Every bound is lowered by it.
/// </param>
/// <param name="known">A bound from an earlier run, already so lowered.</param>
internal sealed class BestBound(double neglected = 0, double? known = null)
{
    /// <summary>Negative infinity until there is one.</summary>
    public double Value { get; private set; } = known ?? double.NegativeInfinity;

    public double? Known => double.IsFinite(Value) ? Value : null;

    /// <summary>Null if only the number is wanted.</summary>
    public ProofKeeper? Keeper { get; init; }

    /// <summary>The certificate that it takes to bring the bound up to a value.</summary>
    public double CertificateFor(double bound) => bound + neglected;

    /// <summary>
    /// Takes in the bound of a dual point, and returns that. One that is not a number changes nothing.
    /// </summary>
    /// <param name="point">The duals of the dense blocks.</param>
    /// <param name="factors">Those of any others; see <see cref="Proof.Factors"/>.</param>
    public double Offer(DualPoint point, Lazy<Matrix[]>? factors = null)
    {
        double certified = point.LowerBound();
        if (!double.IsFinite(certified) || certified - neglected <= Value)
            return certified;
        Value = certified - neglected;
        Keeper?.Keep(point, factors?.Value ?? []);
        return certified;
    }

    /// <summary>Says which form the next dual points are of.</summary>
    public void Follow(IProgramForm form) => Keeper?.Form = form;
}
