using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// A chunk's rows are sorted into those of one entry, those of two, and the rest. Most are short, and get loops without
/// branches.
/// </summary>
/// <param name="FirstSlot">Where its rows begin among the images.</param>
/// <param name="Singles">The rows of one entry and no constant.</param>
/// <param name="Pairs">The rows of two entries and no constant.</param>
internal readonly record struct RowShapes(int FirstSlot, int Singles, int Pairs)
{
    public const int Count = 3;

    /// <summary>The place of a row's shape in that order.</summary>
    public static int Of(int entries, bool hasConstant) => !hasConstant && entries is 1 or 2 ? entries - 1 : Count - 1;
}

/// <summary>A part of an <see cref="AffineProjection"/> that shares no variable with the rest.</summary>
/// <param name="variables">Its variables, by their numbers in the program.</param>
/// <param name="objective">Their coefficients in the objective.</param>
/// <param name="positions">Where each of its rows lies in the stack.</param>
/// <param name="shapes">How its rows are sorted.</param>
/// <param name="rows">Its rows of L and l, over its own variables.</param>
/// <param name="equalities">Its equalities, likewise.</param>
/// <param name="stiffness">
/// The lower triangle of its part of a <see cref="Stiffness"/>, if any, for its pattern.
/// </param>
internal sealed unsafe class AffineChunk(
    int[] variables,
    double[] objective,
    int[] positions,
    RowShapes shapes,
    SparseRows rows,
    SparseRows equalities,
    SparseRows? stiffness
)
{
    /// <summary>Its number, its coefficient, its value and its step.</summary>
    public const int BytesPerVariable = sizeof(int) + 3 * sizeof(double);

    private readonly SparseFactor factor = new(rows, equalities, stiffness, variables.Length);

    /// <summary>The variables, followed by the multipliers of the equalities.</summary>
    private readonly double[] solution = new double[variables.Length + equalities.Count];

    /// <summary>The equations' residual, which the factor turns in place into the change of the solution.</summary>
    private readonly double[] step = new double[variables.Length + equalities.Count];

    /// <summary>The factor on the objective.</summary>
    private double objectiveWeight = 1;

    /// <summary>This chunk's share of c·x.</summary>
    public double Value { get; private set; }

    /// <inheritdoc cref="SparseFactor.LeastPivotShare"/>
    public double LeastPivotShare => factor.LeastPivotShare;

    /// <summary>Writes the images of x = 0.</summary>
    public void Start(double[] images) => rows.Constants.CopyTo(images, shapes.FirstSlot);

    public void CopyVariables(double[] x)
    {
        for (int i = 0; i < variables.Length; i++)
            x[variables[i]] = solution[i];
    }

    public void Rescale(double[] factors, double[] images, SparseRows? stiffness)
    {
        for (int row = 0; row < positions.Length; row++)
        {
            double weight = factors[positions[row]];
            rows.Constants[row] *= weight;
            images[shapes.FirstSlot + row] *= weight;
            for (int at = rows.Starts[row]; at < rows.Starts[row + 1]; at++)
                rows.Values[at] *= weight;
        }

        factor.Factorise(rows, equalities, stiffness);
    }

    /// <summary>
    /// Solves for the change from the last solution, so that each iteration also refines the one before.
    /// </summary>
    public void Solve(double[] target, double[]? force, double[] images)
    {
        // The residual of the optimality conditions is Lᵀ(r − Lx − l) − c − Eᵀλ, followed by −(Ex + e).
        Span<double> ownImages = images.AsSpan(shapes.FirstSlot, positions.Length);
        Span<double> violations = step.AsSpan(variables.Length);
        Vectors.Scale(-objectiveWeight, objective, step);
        equalities.AddTransposed(-1, solution.AsSpan(variables.Length), step);
        equalities.Multiply(solution, violations);
        Vectors.Scale(-1, violations, violations);
        AddMisfit(target, ownImages);
        if (force is not null)
        {
            for (int i = 0; i < variables.Length; i++)
                step[i] += force[variables[i]];
        }

        factor.Solve(step);
        Vectors.AddScaled(1, step, solution);
        WriteImages(ownImages);
        Value = Vectors.Dot(objective, solution);
    }

    /// <summary>Multiplies the objective, and with it the multipliers.</summary>
    public void ScaleObjective(double factor)
    {
        objectiveWeight *= factor;
        Span<double> multipliers = solution.AsSpan(variables.Length);
        Vectors.Scale(factor, multipliers, multipliers);
    }

    /// <summary>step += Lᵀ(r − images). The images are used up: they are left as that difference.</summary>
    [MethodImpl(Simd.Hot)]
    private void AddMisfit(double[] target, Span<double> images)
    {
        nint singlesEnd = shapes.Singles;
        nint pairsEnd = singlesEnd + shapes.Pairs;
        nint count = images.Length;
        fixed (
            double* r = target,
                misfit = images,
                value = rows.Values,
                sum = step
        )
        fixed (
            int* position = positions,
                start = rows.Starts,
                column = rows.Columns
        )
        {
            nint row;
            for (row = 0; row < count; row++)
                misfit[row] = r[position[row]] - misfit[row];
            for (row = 0; row < singlesEnd; row++)
                sum[column[row]] += value[row] * misfit[row];
            nint at = row;
            for (; row < pairsEnd; row++, at += 2)
            {
                sum[column[at]] += value[at] * misfit[row];
                sum[column[at + 1]] += value[at + 1] * misfit[row];
            }

            for (; row < count; row++)
            {
                double difference = misfit[row];
                for (nint end = start[row + 1]; at < end; at++)
                    sum[column[at]] += value[at] * difference;
            }
        }
    }

    /// <summary>images = Lx + l.</summary>
    [MethodImpl(Simd.Hot)]
    private void WriteImages(Span<double> images)
    {
        nint singlesEnd = shapes.Singles;
        nint pairsEnd = singlesEnd + shapes.Pairs;
        nint count = images.Length;
        fixed (
            double* image = images,
                value = rows.Values,
                constant = rows.Constants,
                x = solution
        )
        fixed (
            int* start = rows.Starts,
                column = rows.Columns
        )
        {
            nint row;
            for (row = 0; row < singlesEnd; row++)
                image[row] = value[row] * x[column[row]];
            nint at = row;
            for (; row < pairsEnd; row++, at += 2)
                image[row] = value[at] * x[column[at]] + value[at + 1] * x[column[at + 1]];
            for (; row < count; row++)
            {
                double sum = constant[row];
                for (nint end = start[row + 1]; at < end; at++)
                    sum += value[at] * x[column[at]];
                image[row] = sum;
            }
        }
    }
}
