using System.Numerics;

namespace V2RDM.Rdms;

/// <summary>
/// The block ⟨C(λ, μ) C(λ′, μ′)†⟩ of an RDM or cumulant. It is a view: elements are computed when read.
/// </summary>
public sealed class AdaptedBlock
{
    private readonly ReducedDensityMatrix matrix;
    private readonly (int Rank, double Weight)[][] rows;
    private readonly (int Rank, double Weight)[][] columns;

    internal AdaptedBlock(ReducedDensityMatrix matrix, TensorComponent left, TensorComponent right)
    {
        this.matrix = matrix;
        Left = left;
        Right = right;
        (int, double)[][] Locate(TensorComponent component) =>
            [
                .. Enumerable
                    .Range(0, component.Count)
                    .Select(index =>
                        component
                            .Terms(index)
                            .Select(term => (Sign: matrix.Locate(term.Modes, out int rank), Rank: rank, term.Weight))
                            .Where(term => term.Sign != 0)
                            .Select(term => (term.Rank, term.Sign * term.Weight))
                            .ToArray()
                    ),
            ];
        rows = Locate(left);
        columns = left == right ? rows : Locate(right);
    }

    /// <summary>The operators of the rows.</summary>
    public TensorComponent Left { get; }

    /// <summary>The operators of the columns.</summary>
    public TensorComponent Right { get; }

    /// <summary>An element, with operators numbered as <see cref="TensorComponent.Count"/> describes.</summary>
    public Complex this[int row, int column]
    {
        get
        {
            Complex sum = 0;
            foreach ((int a, double x) in rows[row])
            {
                foreach ((int b, double y) in columns[column])
                    sum += x * y * matrix[a, b];
            }

            return sum;
        }
    }

    /// <summary>The sum of the diagonal.</summary>
    public Complex Trace() =>
        Enumerable
            .Range(0, Math.Min(rows.Length, columns.Length))
            .Aggregate(Complex.Zero, (sum, i) => sum + this[i, i]);

    /// <summary>The Frobenius norm.</summary>
    public double Norm() => Math.Sqrt(Sum((row, column) => Math.Pow(this[row, column].Magnitude, 2)));

    internal double Sum(Func<int, int, double> term)
    {
        double sum = 0;
        for (int row = 0; row < rows.Length; row++)
        {
            for (int column = 0; column < columns.Length; column++)
                sum += term(row, column);
        }

        return sum;
    }
}
