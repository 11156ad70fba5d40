namespace V2RDM.Numerics;

/// <summary>A hardware vector of doubles. Kernels are written once against this and compiled for each width.</summary>
internal unsafe interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T Load(double* source);

    static abstract T Broadcast(double value);

    /// <summary>Loads <see cref="Count"/> single-precision numbers and widens them.</summary>
    static abstract T LoadSingles(float* source);

    static abstract void Store(double* destination, T a);

    static abstract void StoreSingles(float* destination, T a);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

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
