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
    public Complex Trace()
    {
        Complex sum = 0;
        for (int i = 0; i < Math.Min(rows.Length, columns.Length); i++)
            sum += this[i, i];
        return sum;
    }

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

    /// <summary>Each operator of a component as a combination of ascending tuples, given by their ranks.</summary>
    private (int Rank, double Weight)[][] Locate(TensorComponent component)
    {
        var operators = new (int, double)[component.Count][];
        for (int index = 0; index < operators.Length; index++)
        {
            var terms = new List<(int, double)>();
            foreach ((double weight, int[] modes) in component.Terms(index))
            {
                int sign = matrix.Locate(modes, out int rank);
                if (sign != 0)
                    terms.Add((rank, sign * weight));
            }

            operators[index] = [.. terms];
        }

        return operators;
    }
}
