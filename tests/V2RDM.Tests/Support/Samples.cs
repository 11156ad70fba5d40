using System.Text;
using MathNet.Numerics.LinearAlgebra;
using V2RDM.Sdp;

namespace V2RDM.Tests;

/// <summary>The sample files, and seeded random problems.</summary>
internal static class Samples
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    /// <summary>Tests run side by side, so each takes one thread.</summary>
    public static SolveOptions Serial { get; } = new() { Threads = 1 };

    public static SolverSettings Tuned => SolverSettings.Default;

    public static string DataPath(string name) =>
        Path.Combine(Root, "data", name + ".fcidump") is var plain && File.Exists(plain) ? plain : plain + ".gz";

    public static Hamiltonian Data(string name, int? electrons = null) =>
        Fcidump.Read(DataPath(name), new() { Electrons = electrons }).Hamiltonian;

    public static Fcidump ReadText(string text, FcidumpOptions? options = null) =>
        Fcidump.ReadStream(new MemoryStream(Encoding.UTF8.GetBytes(text)), "test.fcidump", options);

    public static HalfInteger Halves(int twice) => HalfInteger.FromTwice(twice);

    /// <summary>Serial settings with these conditions.</summary>
    public static SolveOptions Under(string conditions) => Serial with { Conditions = Conditions.Parse(conditions) };

    /// <summary>The message with which bad input is refused.</summary>
    public static string Refusal(Action attempt) => Assert.Throws<InputException>(attempt).Message;

    public static Complex Sum(this IEnumerable<Complex> terms) => terms.Aggregate(Complex.Zero, Complex.Add);

    /// <summary>Every ordered pair of some items.</summary>
    public static IEnumerable<(T Left, T Right)> AllPairs<T>(IReadOnlyList<T> items) =>
        items.SelectMany(_ => items, (left, right) => (left, right));

    public static SolveResult Solved(Hamiltonian hamiltonian, SolveOptions? options = null)
    {
        SolveResult result = Calculation.Solve(hamiltonian, options ?? Serial);
        Assert.Equal(Status.Converged, result.Status);
        return result;
    }

    public static FciResult Exact(Hamiltonian hamiltonian, CalculationOptions? options = null)
    {
        FciResult result = Calculation.Fci(
            hamiltonian,
            options as FciOptions ?? new FciOptions(options ?? Serial) { MaxIterations = 100_000 }
        );
        Assert.Equal(Status.Converged, result.Status);
        return result;
    }

    public static void Near(Complex expected, Complex actual, double tolerance = 1e-10) =>
        Assert.True((expected - actual).Magnitude <= tolerance, $"Expected {expected}, got {actual}.");

    /// <summary>
    /// Random Hermitian h and repulsive (pq|rs) = Σ L(p,q) L(r,s). <paramref name="allowed"/> says which pairs may be
    /// joined.
    /// </summary>
    public static (Complex[] One, Complex[] Two) RandomIntegrals(
        int n,
        int seed,
        bool complex = false,
        Func<int, int, bool>? allowed = null
    )
    {
        var random = new Random(seed);
        Complex[] Hermitian(double size)
        {
            var matrix = new Complex[n * n];
            for (int p = 0; p < n; p++)
            {
                for (int q = 0; q <= p; q++)
                {
                    Complex value =
                        size
                        * new Complex(random.NextDouble() - 0.5, complex && p != q ? random.NextDouble() - 0.5 : 0);
                    if (allowed?.Invoke(p, q) == false)
                        continue;
                    matrix[p * n + q] = value;
                    matrix[q * n + p] = Complex.Conjugate(value);
                }
            }

            return matrix;
        }

        int pairs = n * n;
        Complex[][] factors = [.. Enumerable.Range(0, 2 * n).Select(_ => Hermitian(0.7))];
        Complex Repulsion(int at) => factors.Select(factor => factor[at / pairs] * factor[at % pairs]).Sum();
        return (Hermitian(2), [.. Enumerable.Range(0, pairs * pairs).Select(Repulsion)]);
    }

    public static Hamiltonian RandomHamiltonian(
        int orbitals,
        int electrons,
        int seed,
        OrbitalKind kind = OrbitalKind.Restricted,
        bool complex = false
    )
    {
        int size = kind is OrbitalKind.Restricted or OrbitalKind.Spinors ? orbitals : 2 * orbitals;
        bool Allowed(int p, int q) => kind != OrbitalKind.Unrestricted || (p + q) % 2 == 0;
        (Complex[] one, Complex[] two) = RandomIntegrals(size, seed, complex, Allowed);
        return Hamiltonian.FromArrays(kind, one, two, electrons, constant: 0.25);
    }

    /// <summary>
    /// The same Hamiltonian over spinors that are a random complex unitary mixture of its spin orbitals.
    /// </summary>
    public static Hamiltonian Scrambled(Hamiltonian source, int seed)
    {
        int r = source.Modes;
        var random = new Random(seed);
        Complex RandomEntry(int row, int column) => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5);
        Matrix<Complex> u = Matrix<Complex>.Build.Dense(r, r, RandomEntry).QR().Q;
        Complex[] Transform(Complex[] tensor, int indices)
        {
            for (int k = 0; k < indices; k++)
            {
                Matrix<Complex> byFirstIndex = Matrix<Complex>.Build.DenseOfRowMajor(r, tensor.Length / r, tensor);
                tensor = (byFirstIndex.Transpose() * (k % 2 == 0 ? u.Conjugate() : u)).ToRowMajorArray();
            }

            return tensor;
        }

        Complex TwoBody(int at) => source.TwoBody(at / (r * r * r), at / (r * r) % r, at / r % r, at % r);
        Complex[] one = Transform([.. Enumerable.Range(0, r * r).Select(at => source.OneBody(at / r, at % r))], 2);
        Complex[] two = Transform([.. Enumerable.Range(0, r * r * r * r).Select(TwoBody)], 4);
        return Hamiltonian.FromArrays(OrbitalKind.Spinors, one, two, source.Electrons, source.Constant);
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "V2RDM.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);

    internal static Matrix RandomMatrix(int rows, int columns, Random random) =>
        Matrix.Over([.. Enumerable.Range(0, rows * columns).Select(_ => random.NextDouble() - 0.5)], rows, columns);
}
