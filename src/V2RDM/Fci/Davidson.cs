using V2RDM.Numerics;

namespace V2RDM.Fci;

/// <summary>
/// Davidson's method for the lowest eigenpair. The preconditioner is kept positive, so every step goes downhill, and a
/// restart keeps the previous estimate, as locally optimal methods do.
/// </summary>
/// <param name="apply">Writes the product with the operator to its second argument.</param>
/// <param name="diagonal">The operator's diagonal.</param>
/// <param name="project">Confines a vector to the wanted subspace, in place; or null.</param>
/// <param name="capacity">The most vectors to keep, at least 4.</param>
/// <param name="team">The threads.</param>
internal sealed class Davidson(
    Action<double[], double[]> apply,
    double[] diagonal,
    Action<double[]>? project,
    int capacity,
    WorkerTeam team
)
{
    private const int Segment = 4096;
    private const int MostSteps = 5000;

    private readonly List<double[]> basis = [];
    private readonly List<double[]> images = [];
    private readonly Matrix small = new(capacity, capacity);
    private int count;

    /// <summary>The leading entries of a vector to start from, in place of a random one.</summary>
    public double[]? Guess { get; init; }

    /// <summary>That of the random start.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>Whether the operator commutes with the projection, so that its images need none.</summary>
    public bool KeepsSubspace { get; init; }

    public double Value { get; private set; } = double.PositiveInfinity;

    public double[] Vector { get; } = new double[diagonal.Length];

    private int Segments => Simd.CountParts(diagonal.Length, Segment);

    /// <summary>
    /// Iterates until <paramref name="judge"/>(value, residual) gives a status. An empty subspace leaves the value
    /// infinite.
    /// </summary>
    public Status Run(double scale, Func<double, double, Status?> judge)
    {
        double lowest = diagonal.Min();
        double[] next = Start(lowest, scale);
        double[] previous = [];
        for (int step = 0; step < MostSteps && TryExtend(next); step++)
        {
            (double[] values, Matrix vectors) = Eigensolver.Decompose(small.Slice(0, 0, count, count));
            double[] weights = vectors.Row(0).ToArray();
            Value = values[0];
            Array.Clear(Vector);
            Combine(basis, weights, Vector);
            Vectors.Scale(-Value, Vector, next);
            Combine(images, weights, next);
            if (judge(Value, Vectors.Norm(next)) is { } status)
                return status;

            double shift = Math.Min(Value, lowest) - 0.02 * scale;
            for (int i = 0; i < next.Length; i++)
                next[i] /= diagonal[i] - shift;
            if (count == capacity)
                weights = Restart(vectors, previous);
            previous = weights;
        }

        return count == 0 ? Status.Converged : Status.Stalled;
    }

    /// <summary>
    /// Random weights on all determinants, mostly the low ones, so that no state of a hidden symmetry is left out.
    /// </summary>
    private double[] Start(double lowest, double scale)
    {
        var start = new double[diagonal.Length];
        if (Guess is not null)
        {
            Guess.CopyTo(start, 0);
            return start;
        }

        var random = new Random(Seed);
        for (int i = 0; i < start.Length; i++)
        {
            double sign = random.Next(2) - 0.5;
            double height = (diagonal[i] - lowest) / scale;
            double cube = (1 + height) * (1 + height) * (1 + height);
            start[i] = sign * (1 + random.NextDouble()) / (cube * cube);
        }

        return start;
    }

    private bool TryExtend(double[] vector)
    {
        for (int pass = 0; pass < 3; pass++)
        {
            double before = Vectors.Norm(vector);
            project?.Invoke(vector);
            Combine(basis, Array.ConvertAll(Dots(basis, vector), x => -x), vector);
            double after = Vectors.Norm(vector);
            if (!(after > 1e-11 * before))
                return false;
            Vectors.Scale(1 / after, vector, vector);
            if (after > 0.3 * before)
                break;
        }

        if (basis.Count == count)
        {
            basis.Add(new double[vector.Length]);
            images.Add(new double[vector.Length]);
        }

        vector.CopyTo(basis[count], 0);
        apply(basis[count], images[count]);
        if (!KeepsSubspace)
            project?.Invoke(images[count]);
        double[] column = Dots(basis, images[count++]);
        for (int i = 0; i < count; i++)
            small[i, count - 1] = small[count - 1, i] = column[i];
        return true;
    }

    /// <summary>
    /// Shrinks the basis to the lowest Ritz vectors and the previous estimate, and returns the current one in it.
    /// </summary>
    private double[] Restart(Matrix ritz, double[] previous)
    {
        int kept = Math.Max(1, capacity / 4);
        Span<double> old = new double[count];
        previous.CopyTo(old);
        for (int pass = 0; pass < 2; pass++)
        {
            for (int k = 0; k < kept; k++)
                Vectors.AddScaled(-Vectors.Dot(ritz.Row(k), old), ritz.Row(k), old);
        }

        // What is new in the previous estimate takes the place of the next Ritz vector.
        if (Vectors.Norm(old) > 1e-14)
            Vectors.Scale(1 / Vectors.Norm(old), old, ritz.Row(kept));
        Matrix change = ritz.Slice(0, 0, kept + 1, count);
        Product.Congruence(change, small.Slice(0, 0, count, count)).CopyTo(small.Slice(0, 0, kept + 1, kept + 1));
        Transform(basis, change);
        Transform(images, change);
        count = kept + 1;
        return [1];
    }

    /// <summary>Replaces the first vectors of a set by the combinations in the rows of a matrix.</summary>
    private void Transform(List<double[]> set, Matrix change)
    {
        var scratch = new Matrix?[team.Size];
        void TransformSegment(int segment, int worker)
        {
            Range range = Part(segment);
            int length = range.End.Value - range.Start.Value;
            Matrix own = scratch[worker] ??= new Matrix(2 * capacity, Segment);
            Matrix before = own.Slice(0, 0, change.Columns, length);
            Matrix after = own.Slice(capacity, 0, change.Rows, length);
            for (int i = 0; i < before.Rows; i++)
                set[i].AsSpan(range).CopyTo(before.Row(i));
            Product.Assign(change, before, after);
            for (int i = 0; i < after.Rows; i++)
                after.Row(i).CopyTo(set[i].AsSpan(range));
        }

        team.For(Segments, TransformSegment);
    }

    private Range Part(int segment) => (segment * Segment)..Math.Min(diagonal.Length, (segment + 1) * Segment);

    private double[] Dots(List<double[]> set, double[] vector)
    {
        var partial = new Matrix(Segments, count);
        void DotSegment(int segment, int worker)
        {
            Range range = Part(segment);
            for (int i = 0; i < count; i++)
                partial[segment, i] = Vectors.Dot(set[i].AsSpan(range), vector.AsSpan(range));
        }

        team.For(Segments, DotSegment);
        for (int segment = 1; segment < Segments; segment++)
            Vectors.AddScaled(1, partial.Row(segment), partial.Row(0));
        return partial.Row(0).ToArray();
    }

    private void Combine(List<double[]> set, double[] weights, double[] sum)
    {
        void AddSegment(int segment, int worker)
        {
            Range range = Part(segment);
            for (int i = 0; i < weights.Length; i++)
                Vectors.AddScaled(weights[i], set[i].AsSpan(range), sum.AsSpan(range));
        }

        team.For(Segments, AddSegment);
    }
}
