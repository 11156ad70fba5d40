using System.Numerics;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The part of the iterate in the structured blocks. There s = Lu + l − Y, where Y is a combination of the duals Z
/// since the last restart, with the same weights in every block. So the residual is f = L(x − u) + Y − Z, and all that
/// the method needs of it follows from LᵀL, the images LᵀZ and the inner products of those duals. Here x and u are
/// values of the blocks' <see cref="Elements"/>.
/// </summary>
internal sealed class LowRankIterate<T> : ILowRankPart
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AccelerationSettings acceleration;
    private readonly int firstSteps;
    private readonly WorkerTeam team;
    private readonly LowRankCone<T> cone;
    private readonly NormalMatrix normalMatrix;
    private readonly Elements elements;
    private readonly RowProbe<T>[] probes;
    private readonly List<DualImage> images = [];
    private readonly Matrix dualProducts;
    private readonly List<Residual> pastResiduals = [];
    private readonly List<Point> pastSteps = [];
    private readonly Matrix residualProducts;
    private Point point;
    private SparseRows? normal;
    private Residual residual = new([], [], []);

    /// <summary>The program's variables at the last solve, or at the start.</summary>
    private double[] variables;

    /// <summary>The x that goes with them.</summary>
    private double[] solution;

    /// <summary>As <see cref="Point.Curved"/>, for that x.</summary>
    private double[] curvedSolution = [];

    /// <summary>The duals that Y is made of. One more is the Z of the last projection.</summary>
    private int committed;

    /// <summary>
    /// Steps that the trackers take before the next projection, as when their vectors have been disturbed.
    /// </summary>
    private int extraSteps;

    /// <param name="normalMatrix">That of the blocks.</param>
    /// <param name="start">Where to start.</param>
    /// <param name="settings">The settings.</param>
    /// <param name="team">The threads.</param>
    public LowRankIterate(NormalMatrix normalMatrix, LowRankState start, SolverSettings settings, WorkerTeam team)
    {
        acceleration = settings.Structured.Acceleration;
        firstSteps = settings.Trackers.FirstSteps;
        dualProducts = new(MostDuals, MostDuals);
        residualProducts = new(MostDuals, MostDuals);
        this.team = team;
        this.normalMatrix = normalMatrix;
        StructuredBlocks structure = normalMatrix.Structure;
        cone = new LowRankCone<T>(structure, settings, team);
        Strided<T> signs = RowProbe<T>.RandomSigns(structure.Blocks.Max(block => block.Size));
        probes = Array.ConvertAll(cone.Blocks, block => new RowProbe<T>(block, signs));
        elements = structure.Elements;
        variables = new double[elements.VariableCount];
        solution = [];
        point = new([], [], []);
        Restore(start);
    }

    private int MostDuals => acceleration.Memory + 2;

    /// <summary>LᵀL in the present metric, with Lᵀl as its constants.</summary>
    private SparseRows Normal =>
        normal ??= normalMatrix.Sum(Array.ConvertAll(cone.Blocks, block => block.Scaled.Metric));

    /// <summary>The image of the newest Z.</summary>
    private DualImage Dual => images[^1];

    /// <summary>
    /// Whether the duals have filled their room, so that the next step must be a restart.
    /// </summary>
    public bool NeedsPlainStep => committed >= acceleration.Memory;

    public double OmittedSquare => cone.Blocks.Sum(block => block.Tracker.OmittedSquare);

    public double DualNorm => Math.Sqrt(dualProducts[images.Count - 1, images.Count - 1]);

    public static double Bytes(DividedShape shape, SolverSettings settings, int threads)
    {
        // Each step since a restart keeps an image, and a point and a residual of two vectors each.
        int vectors = 5 * (settings.Structured.Acceleration.Memory + 2);
        double history = vectors * sizeof(double) * shape.Variables;
        double probes = RowProbe<T>.BytesPerRow * shape.StructuredRows;
        return history + probes + NormalMatrix.Bytes(shape, threads) + LowRankCone<T>.Bytes(shape, settings, threads);
    }

    public void SharpenNextProjection() => extraSteps++;

    public DualImage PreciseImage()
    {
        DualImage image = typeof(T) == typeof(double) ? Dual : cone.PreciseImage();
        return image with { Gradient = elements.ToVariables(image.Gradient, team) };
    }

    public Matrix[] PlainFactors() => cone.PlainFactors();

    public double Magnification() => Math.Sqrt(cone.Blocks.Sum(block => block.SquaredMagnification()));

    /// <summary>Z = the negative part of s, as far as one more step of the trackers finds it.</summary>
    public void Project()
    {
        foreach (LowRankBlock<T> block in cone.Blocks)
            block.KeepDuals(committed);
        images.RemoveRange(committed, images.Count - committed);
        cone.MoveTo(point.Variables);
        if (committed == 1)
            cone.ForEach((k, workspace) => cone.Blocks[k].RenewDiagonal(point.Weights[0], workspace));
        for (int step = 0; step <= extraSteps; step++)
            cone.Track(point.Weights);
        extraSteps = 0;
        cone.ForEach((k, workspace) => cone.Blocks[k].AppendDual(workspace));
        AddImage();
    }

    public Stiffness Stiffness() => new(Normal, elements);

    /// <summary>It is LᵀL (u − x) + Lᵀ(2Z − Y).</summary>
    public double[] ForceAt(double[] x)
    {
        double[] weights = Array.ConvertAll(point.Weights, weight => -weight);
        weights[committed] = 2;
        double[] force = WithImages(weights, 1, PullOn(x));
        return elements.ToVariables(force, team);
    }

    public ResidualSums Measure(AffineProjection solved)
    {
        variables = solved.Variables();
        double[] x = elements.At(variables, team);
        solution = x;
        double[] change = LongVectors.Combine(team, (1, x), (-1, point.Variables));
        double[] weights = [.. point.Weights];
        weights[committed] = -1;
        double[] curved = Normal.Times(change, team);
        curvedSolution = LongVectors.Combine(team, (1, point.Curved), (1, curved));
        double[] halfImage = WithImages(weights, 0.5, curved);
        residual = new(change, weights, halfImage);

        double square = Math.Max(0, Dot(residual, residual));
        foreach (LowRankBlock<T> block in cone.Blocks)
            block.AdjustRankLimit(Math.Sqrt(square));

        // Z is orthogonal to M only as far as the trackers are exact, so Z·f is taken as Z·(Lx + l).
        double withDual = Vectors.Dot(Dual.Gradient, x) + Dual.Constant;

        // M = Lx + l − f.
        double withLinear = Vectors.Dot(x, halfImage) + 0.5 * Vectors.Dot(x, curved);
        double withConstant =
            Vectors.Dot(Normal.Constants, change) + images.Select((image, k) => weights[k] * image.Constant).Sum();
        double withPrimal = withLinear + withConstant - square;
        return new(square, withDual + withPrimal, withPrimal) { MoveSquare = Vectors.Dot(change, curved) };
    }

    public void Record(int index)
    {
        double length = acceleration.Relaxation;
        var step = new Point(
            LongVectors.Combine(team, (1, point.Variables), (length, residual.Change)),
            LongVectors.Combine(team, (1, point.Weights), (-length, residual.Weights)),
            LongVectors.Combine(team, (1 - length, point.Curved), (length, curvedSolution))
        );
        pastResiduals.RemoveRange(index, pastResiduals.Count - index);
        pastSteps.RemoveRange(index, pastSteps.Count - index);
        pastResiduals.Add(residual);
        pastSteps.Add(step);
        point = step;
        committed = images.Count;

        // The acceleration asks only for the products with the two newest residuals.
        int newest = Math.Min(index + 1, 2);
        void Multiply(int item, int worker)
        {
            (int first, int back) = Math.DivRem(item, newest);
            residualProducts[first, index - back] = Dot(pastResiduals[first], pastResiduals[index - back]);
        }

        team.For(newest * (index + 1), Multiply);
    }

    public double Dot(int first, int second) => residualProducts[first, second];

    public void Extrapolate(ReadOnlySpan<double> weights)
    {
        List<(double Weight, Point Step)> terms = [(1, pastSteps[^1])];
        for (int k = 0; k <= weights.Length; k++)
        {
            double own = k < weights.Length ? weights[k] : 0;
            double before = k > 0 ? weights[k - 1] : 0;
            terms.Add((own - before, pastSteps[k]));
        }

        double[] Sum(Func<Point, double[]> part) =>
            LongVectors.Combine(team, [.. terms.Select(term => (term.Weight, part(term.Step)))]);
        point = new(Sum(step => step.Variables), Sum(step => step.Weights), Sum(step => step.Curved));
    }

    public void Undo() => point = pastSteps[^1];

    public void TakePlainStep() => Restart();

    public void ScaleDual(double factor) => Restart(factor);

    /// <summary>The plain step s + f, which makes u = x and Y = Z, and lets the earlier duals go.</summary>
    /// <param name="dualFactor">Multiplies Z on the way.</param>
    private void Restart(double dualFactor = 1)
    {
        team.For(cone.Blocks.Length, (k, _) => cone.Blocks[k].Restart());
        dualProducts[0, 0] = dualProducts[images.Count - 1, images.Count - 1];
        images.RemoveRange(0, images.Count - 1);
        StartFromOnlyDual(dualFactor);
    }

    /// <summary>Remembers M and Z for the next change of metric.</summary>
    public void Mark()
    {
        Look();
        foreach (RowProbe<T> probe in probes)
            probe.Mark();
    }

    /// <summary>Restarts in a metric that balances M against Z anew.</summary>
    public Disturbance ChangeMetric(BasisChange? change, double residualNorm, bool trustMovement)
    {
        Look();
        cone.MoveTo(solution);
        cone.ForEach((k, workspace) => probes[k].Observe(residualNorm, trustMovement, workspace));
        Restart();
        cone.ForEach((k, workspace) => cone.Blocks[k].Rebalance(workspace));
        return AfterChangeOfMetric();
    }

    /// <summary>The state after a restart.</summary>
    public BoundaryPointState SaveInto(BoundaryPointState state) =>
        state with
        {
            LowRank = new([.. variables], Array.ConvertAll(cone.Blocks, block => block.Save())),
        };

    public Disturbance ReturnTo(BoundaryPointState state)
    {
        Restore(state.RequireLowRank());
        return Disturbance.Pattern;
    }

    private void Restore(LowRankState state)
    {
        SavedState.Require(state.Variables.Length == variables.Length, "point");
        variables = [.. state.Variables];
        solution = elements.At(variables, team);
        if (state.Blocks.Length == 0)
        {
            cone.MoveTo(solution);
            cone.ForEach((k, workspace) => cone.Blocks[k].GuessMetric(workspace));
        }
        else
        {
            SavedState.Require(state.Blocks.Length == cone.Blocks.Length, "low-rank dual");
            cone.ForEach((k, workspace) => cone.Blocks[k].Restore(state.Blocks[k], workspace));
        }

        StartAfresh(state.Blocks.Length == 0 ? firstSteps : 1);
    }

    /// <summary>Restarts with other scales.</summary>
    public Disturbance Rescale(Action<RowMetric> change)
    {
        Restart();
        Array.ForEach(cone.Blocks, block => block.TightenRankLimit());
        cone.ForEach(
            (k, workspace) => cone.Blocks[k].ChangeMetric(() => change(cone.Blocks[k].Scaled.Metric), workspace)
        );
        return AfterChangeOfMetric();
    }

    private Disturbance AfterChangeOfMetric()
    {
        StartAfresh(trackerSteps: 1);
        return Disturbance.Pattern;
    }

    private void StartAfresh(int trackerSteps)
    {
        normal = null;
        images.Clear();
        AddImage();
        StartFromOnlyDual(1);
        extraSteps = trackerSteps;
    }

    private void StartFromOnlyDual(double weight)
    {
        curvedSolution = new double[solution.Length];
        point = new(solution, new double[MostDuals], curvedSolution);
        point.Weights[0] = weight;
        committed = 1;
    }

    private void AddImage()
    {
        int newest = images.Count;
        images.Add(cone.Image());
        for (int k = 0; k <= newest; k++)
        {
            dualProducts[newest, k] = cone.Blocks.Sum(block => block.DualProducts[k]);
            dualProducts[k, newest] = dualProducts[newest, k];
        }
    }

    private void Look() =>
        cone.ForEach((k, workspace) => probes[k].Look(point.Weights.AsSpan(0, committed), workspace));

    /// <summary>LᵀL (u − x), for some variables of the program.</summary>
    private double[] PullOn(double[] present)
    {
        // As a rule they are those of the last solve, whose product with LᵀL is known.
        if (present.SequenceEqual(variables))
            return LongVectors.Combine(team, (1, point.Curved), (-1, curvedSolution));
        double[] x = elements.At(present, team);
        double[] stretch = LongVectors.Combine(team, (1, point.Variables), (-1, x));
        return Normal.Times(stretch, team);
    }

    /// <summary>Lᵀ of a combination of the duals, plus a multiple of one more vector.</summary>
    private double[] WithImages(double[] weights, double factor, double[] last) =>
        LongVectors.Combine(team, [.. images.Select((image, k) => (weights[k], image.Gradient)), (factor, last)]);

    private double Dot(Residual a, Residual b)
    {
        double sum = Vectors.Dot(a.Change, b.HalfImage) + Vectors.Dot(b.Change, a.HalfImage);
        for (int k = 0; k < images.Count; k++)
            sum += a.Weights[k] * Vectors.Dot(dualProducts.Row(k), b.Weights);
        return sum;
    }

    /// <summary>s = L · Variables + l − Σ weight · Z.</summary>
    /// <param name="Variables">u.</param>
    /// <param name="Weights">Those of Y.</param>
    /// <param name="Curved">LᵀL times the way from the u of the last restart to this one.</param>
    private sealed record Point(double[] Variables, double[] Weights, double[] Curved);

    /// <summary>f = L · Change + Σ weight · Z.</summary>
    /// <param name="Change">x − u.</param>
    /// <param name="Weights">Those of Y − Z.</param>
    /// <param name="HalfImage">½ LᵀL (x − u) + Lᵀ(Y − Z), with which inner products are quick.</param>
    private sealed record Residual(double[] Change, double[] Weights, double[] HalfImage);
}
