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

    public double Value { get; private set; } = double.PositiveInfinity;

    public double[] Vector { get; } = new double[diagonal.Length];

    private int Segments => (diagonal.Length + Segment - 1) / Segment;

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
        var random = new Random(1);
        return Array.ConvertAll(diagonal, d =>
            (random.Next(2) - 0.5) * (1 + random.NextDouble()) / Math.Pow(1 + (d - lowest) / scale, 6)
        );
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
        Span<double> extra = ritz.Row(kept);
        Span<double> old = new double[count];
        previous.CopyTo(old);
        for (int k = 0; k < 2 * kept; k++)
            Vectors.AddScaled(-Vectors.Dot(ritz.Row(k % kept), old), ritz.Row(k % kept), old);
        if (Vectors.Norm(old) > 1e-14)
            Vectors.Scale(1 / Vectors.Norm(old), old, extra);

        Matrix change = ritz.Slice(0, 0, kept + 1, count);
        Product.Congruence(change, small.Slice(0, 0, count, count)).CopyTo(small.Slice(0, 0, kept + 1, kept + 1));
        var parts = new Matrix?[team.Size];
        team.For(2 * Segments, (item, worker) =>
        {
            List<double[]> set = item % 2 == 0 ? basis : images;
            Range range = Part(item / 2);
            Matrix part = (parts[worker] ??= new Matrix(2 * capacity, Segment)).Slice(
                0,
                0,
                2 * capacity,
                range.End.Value - range.Start.Value
            );
            for (int i = 0; i < count; i++)
                set[i].AsSpan(range).CopyTo(part.Row(i));
            Product.Assign(
                change,
                part.Slice(0, 0, count, part.Columns),
                part.Slice(capacity, 0, kept + 1, part.Columns)
            );
            for (int i = 0; i <= kept; i++)
                part.Row(capacity + i).CopyTo(set[i].AsSpan(range));
        });
        count = kept + 1;
        return [1];
    }

    private Range Part(int segment) => (segment * Segment)..Math.Min(diagonal.Length, (segment + 1) * Segment);

    private double[] Dots(List<double[]> set, double[] vector)
    {
        var partial = new Matrix(Segments, count);
        team.For(Segments, (segment, _) =>
        {
            for (int i = 0; i < count; i++)
                partial[segment, i] = Vectors.Dot(set[i].AsSpan(Part(segment)), vector.AsSpan(Part(segment)));
        });
        for (int segment = 1; segment < Segments; segment++)
            Vectors.AddScaled(1, partial.Row(segment), partial.Row(0));
        return partial.Row(0).ToArray();
    }

    private void Combine(List<double[]> set, double[] weights, double[] sum) => team.For(Segments, (segment, _) =>
        {
            for (int i = 0; i < weights.Length; i++)
                Vectors.AddScaled(weights[i], set[i].AsSpan(Part(segment)), sum.AsSpan(Part(segment)));
        });
}
