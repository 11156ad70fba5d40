namespace V2RDM.Sdp;

/// <summary>A part of the iterate that keeps its own history for <see cref="Anderson"/> acceleration.</summary>
internal interface IAcceleratedPart
{
    /// <summary>
    /// Takes the over-relaxed step, and keeps it and f under a number that counts from the last reset.
    /// </summary>
    void Record(int index);

    /// <summary>The inner product of two recorded residuals.</summary>
    double Dot(int first, int second);

    /// <summary>Subtracts from the last step the differences of successive steps, so weighted.</summary>
    void Extrapolate(ReadOnlySpan<double> weights);

    /// <summary>Goes back to the last step as it was recorded.</summary>
    void Undo();
}
