using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// One block of the interior-point method: its primal S, its dual Z, and the Nesterov-Todd scaling G in which both are
/// the same diagonal matrix: Gᵀ S G = diag(d) and Z = G diag(d) Gᵀ. Symmetric matrices are packed.
/// </summary>
internal sealed class InteriorBlock
{
    private readonly int n;
    private readonly double[] d;
    private readonly Matrix g;
    private readonly double[] stepS;
    private readonly double[] scaledResidual;

    // The steps of S and Z under the scaling, and what their sum should be.
    private readonly double[] scaledS;
    private readonly double[] scaledZ;
    private readonly double[] target;

    // Scratch, which holds nothing between calls.
    private readonly double[] change;
    private readonly Matrix work;
    private readonly Matrix square;

    public InteriorBlock(ReducedBlock block, double dualStart)
    {
        Block = block;
        n = block.Size;
        int length = Packed.Length(n);
        S = new double[length];
        Z = new double[length];
        Residual = new double[length];
        StepZ = new double[length];
        stepS = new double[length];
        change = new double[length];
        target = new double[length];
        scaledResidual = new double[length];
        scaledS = new double[length];
        scaledZ = new double[length];
        d = new double[n];
        g = new Matrix(n, n);
        Weight = new Matrix(n, n);
        work = new Matrix(n, n);
        square = new Matrix(n, n);
        for (int i = 0; i < n; i++)
        {
            S[Packed.Index(n, i, i)] = 1;
            Z[Packed.Index(n, i, i)] = dualStart;
        }
    }

    public ReducedBlock Block { get; }

    public double[] S { get; }

    public double[] Z { get; }

    /// <summary>M(x) − S.</summary>
    public double[] Residual { get; }

    public double[] StepZ { get; }

    /// <summary>W = G Gᵀ.</summary>
    public Matrix Weight { get; }

    /// <summary>The longest primal and dual multiples of the current step that stay positive.</summary>
    public (double Primal, double Dual) Reach { get; private set; }

    /// <summary>Ten packed matrices and four square ones.</summary>
    public static double Bytes(BlockShape shape) => sizeof(double) * (10 * shape.Packed + 4 * Math.Pow(shape.Side, 2));

    public InteriorBlockState Save() => new(Block.Index, [.. S], [.. Z]);

    public void Restore(InteriorBlockState state)
    {
        SavedState.Require(state.Index == Block.Index, "point");
        SavedState.Restore(state.Primal, S, "point");
        SavedState.Restore(state.Dual, Z, "point");
    }

    public void Measure(double[] x)
    {
        Block.Entries.Multiply(x, Residual);
        Vectors.AddScaled(-1, S, Residual);
    }

    /// <summary>
    /// Finds the scaling and aims at the optimum. False if rounding has taken S or Z out of the cone.
    /// </summary>
    public bool TryScale(Eigensolver solver)
    {
        // With S = UᵀU and Z = VᵀV, the singular values of U Vᵀ are d. They are alike, so squaring them loses nothing.
        Matrix u = work;
        Matrix v = square;
        if (!TryRoot(S, u) || !TryRoot(Z, v))
            return false;
        var product = new Matrix(n, n);
        Product.Assign(u, v.Transposed, product);
        Matrix gram = work;
        Product.AssignUpper(product.Transposed, product, gram);
        var packedGram = new double[S.Length];
        Packed.FromMatrix(gram, packedGram);
        (double[] values, Matrix vectors) = solver.Decompose(packedGram, n);
        if (!(values[0] > 0))
            return false;

        Array.Clear(target);
        for (int i = 0; i < n; i++)
        {
            d[i] = Math.Sqrt(values[i]);
            target[Packed.Index(n, i, i)] = -d[i];
            Vectors.Scale(1 / Math.Sqrt(d[i]), vectors.Row(i), vectors.Row(i));
        }

        Product.Assign(v.Transposed, vectors.Transposed, g);
        Product.Assign(g, g.Transposed, Weight);
        Transform(g.Transposed, Residual, scaledResidual);
        return true;
    }

    public void FindReach(Eigensolver solver) => Reach = (ReachOf(scaledS, solver), ReachOf(scaledZ, solver));

    /// <summary>tr(S Z) after the given multiples of the step.</summary>
    public double GapAfter(double primal, double dual)
    {
        double gap = primal * dual * Vectors.Dot(scaledS, scaledZ);
        for (int i = 0, at = 0; i < n; at += n - i, i++)
            gap += d[i] * (d[i] + primal * scaledS[at] + dual * scaledZ[at]);
        return gap;
    }

    /// <summary>Aims at S Z = μ I, with Mehrotra's correction for the product of the current steps.</summary>
    public void AimAtCentre(double mu)
    {
        Packed.Unpack(scaledS, work);
        Packed.Unpack(scaledZ, square);
        Matrix product = Product.Of(work, square);

        // Solves d T + T d = 2 (μ I − d²) − ΔS ΔZ − ΔZ ΔS for the target T.
        for (int i = 0, at = 0; i < n; i++)
        {
            for (int j = i; j < n; j++, at++)
            {
                double central = i == j ? 2 * (mu - d[i] * d[i]) : 0;
                target[at] = Packed.Weight(i, j) * (central - product[i, j] - product[j, i]) / (d[i] + d[j]);
            }
        }
    }

    public void Move(double primal, double dual)
    {
        Vectors.AddScaled(primal, stepS, S);
        Vectors.AddScaled(dual, StepZ, Z);
    }

    /// <summary>
    /// Makes the steps of S and Z those that go with no step of the variables: their scaled sum is the target.
    /// </summary>
    public void BeginStep()
    {
        Residual.CopyTo(stepS, 0);
        scaledResidual.CopyTo(scaledS, 0);
        Vectors.Subtract(target, scaledS, scaledZ);
        Transform(g, scaledZ, StepZ);
    }

    /// <summary>
    /// Adds what goes with a further step of the variables. The scaling magnifies rounding in proportion to that step,
    /// so a small correction must be added by itself: worked out from the sum, it would bring as much error as it
    /// removes.
    /// </summary>
    /// <param name="stepX">The step.</param>
    /// <param name="onlyScaled">Whether the step of Z is only wanted under the scaling.</param>
    public void AddToStep(double[] stepX, bool onlyScaled)
    {
        Block.Entries.Multiply(stepX, change, constantWeight: 0);
        Vectors.AddScaled(1, change, stepS);
        Transform(g.Transposed, change, change);
        Vectors.AddScaled(1, change, scaledS);
        Vectors.AddScaled(-1, change, scaledZ);
        if (onlyScaled)
            return;
        Transform(g, change, change);
        Vectors.AddScaled(-1, change, StepZ);
    }

    /// <summary>What a step of the variables makes of S, under the scaling.</summary>
    public void WriteScaled(double[] stepX, Span<double> destination)
    {
        Block.Entries.Multiply(stepX, change, constantWeight: 0);
        Transform(g.Transposed, change, change);
        change.CopyTo(destination);
    }

    private bool TryRoot(double[] packed, Matrix root)
    {
        Packed.Unpack(packed, root);
        if (!Cholesky.TryFactor(root))
            return false;
        for (int i = 0; i < n; i++)
            root.Row(i)[..i].Clear();
        return true;
    }

    private void Transform(Matrix t, double[] source, double[] destination)
    {
        Packed.Unpack(source, square);
        Product.Assign(t, square, work);
        Product.AssignUpper(work, t.Transposed, square);
        Packed.FromMatrix(square, destination);
    }

    private double ReachOf(double[] step, Eigensolver solver)
    {
        Span<double> relative = work.Data;
        for (int i = 0, at = 0; i < n; i++)
        {
            for (int j = i; j < n; j++, at++)
                relative[at] = step[at] / Math.Sqrt(d[i] * d[j]);
        }

        return 1 / Math.Max(1e-9, -solver.LowestEigenvalue(relative, n));
    }
}
