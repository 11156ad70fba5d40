namespace V2RDM.Numerics;

/// <summary>Work on vectors that are long enough to share out.</summary>
internal static class LongVectors
{
    private const int Part = 8192;

    /// <summary>A new vector, Σ weight · vector, with the terms added in order.</summary>
    public static double[] Combine(WorkerTeam team, params (double Weight, double[] Vector)[] terms)
    {
        double[] sum = GC.AllocateUninitializedArray<double>(terms[0].Vector.Length);
        void AddPart(int part, int worker)
        {
            int first = part * Part;
            Span<double> own = sum.AsSpan(first, Math.Min(Part, sum.Length - first));
            own.Clear();
            foreach ((double weight, double[] vector) in terms)
                Vectors.AddScaled(weight, vector.AsSpan(first, own.Length), own);
        }

        team.For(Simd.CountParts(sum.Length, Part), AddPart);
        return sum;
    }
}
