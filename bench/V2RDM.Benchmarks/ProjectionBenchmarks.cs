using BenchmarkDotNet.Attributes;
using MathNet.Numerics.LinearAlgebra;
using V2RDM.Numerics;

namespace V2RDM.Benchmarks;

/// <summary>
/// The PSD projection on one thread, beside OpenBLAS (Debian's libopenblas0) and MathNet's eigendecomposition alone.
/// </summary>
[MedianColumn]
public class ProjectionBenchmarks : IDisposable
{
    private double[] packed = [];
    private double[] full = [];
    private double[] result = [];
    private Eigensolver? solver;
    private OpenBlasProjection? openBlas;

    [Params(32, 64, 100, 200, 400, 900)]
    public int Size { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        packed = RealIterates.OfSize(Size);
        solver = Eigensolver.Create(Size);
        result = new double[Size * Size];
        full = Packed.ToMatrix(packed, Size).Data;
    }

    [GlobalSetup(Target = nameof(OpenBlas))]
    public void PrepareOpenBlas()
    {
        Prepare();
        openBlas = new(Size);
        Ours();
        double[] ours = result[..packed.Length];
        double[] theirs = new double[packed.Length];
        OpenBlas();
        Packed.FromMatrix(Matrix.Over(result, Size, Size), theirs);
        if (ours.Zip(theirs).Any(pair => Math.Abs(pair.First - pair.Second) > 1e-9))
            throw new InvalidOperationException("The two projections differ.");
    }

    [Benchmark(Baseline = true)]
    public void Ours() => solver!.Project(packed, Size, result);

    [Benchmark]
    public void OpenBlas() => openBlas!.Project(full, result);

    [Benchmark]
    public object MathNetEvd() => Matrix<double>.Build.Dense(Size, Size, full).Evd(Symmetricity.Symmetric);

    [GlobalCleanup]
    public void Dispose()
    {
        solver?.Dispose();
        solver = null;
        GC.SuppressFinalize(this);
    }
}
