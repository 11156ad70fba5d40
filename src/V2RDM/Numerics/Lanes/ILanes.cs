namespace V2RDM.Numerics;

/// <summary>A hardware vector of doubles. Kernels are written once against this and compiled for each width.</summary>
internal unsafe interface ILanes<T> : IVector<T, double>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Loads a vector of single-precision numbers and widens them.</summary>
    static abstract T LoadSingles(float* source);

    static abstract void StoreSingles(float* destination, T a);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T Abs(T a);

    static abstract T Max(T a, T b);

    /// <summary>In each lane, <c>a &lt; b ? then : otherwise</c>.</summary>
    static abstract T IfLess(T a, T b, T then, T otherwise);

    static abstract double Sum(T a);

    /// <summary>
    /// Adds one to the bits of <paramref name="count"/> where a and b differ in sign. From 2^52, that counts in units.
    /// </summary>
    static abstract T CountSignChange(T count, T a, T b);

    /// <summary>The power of two that brings a into [1, 2).</summary>
    static abstract T InversePowerOfTwo(T a);
}
