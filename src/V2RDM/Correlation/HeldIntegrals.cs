using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Correlation;

/// <summary>Slices of integrals that are all in memory, as those of a file are.</summary>
internal sealed class HeldIntegrals : ISliceSource
{
    public const double TypicalBatchBytes = 32 << 20;

    private readonly Integrals input;
    private readonly Matrix ordered;
    private readonly WorkerTeam team;
    private Integrals? turned;

    /// <param name="input">Real, with eight-fold symmetry.</param>
    /// <param name="ordered">The core, active and virtual orbitals, as rows over the input's.</param>
    /// <param name="core">The number of the first.</param>
    /// <param name="dm1">The 1-RDM of the second, summed over spin.</param>
    /// <param name="team">The threads.</param>
    public HeldIntegrals(Integrals input, Matrix ordered, int core, Matrix dm1, WorkerTeam team)
    {
        this.input = input;
        this.ordered = ordered;
        this.team = team;
        int n = input.Size;
        Matrix filled = ordered.RowRange(0, core);
        var coreDensity = new Matrix(n, n);
        Product.Assign(filled.Transposed, filled, coreDensity, factor: 2);

        Matrix fock = Field(coreDensity);
        for (int at = 0; at < n * n; at++)
            fock.Data[at] += input[at / n, at % n].Real;
        CoreFock = Product.Congruence(ordered, fock);
        Matrix activeDensity = Product.Congruence(ordered.RowRange(core, dm1.Rows).Transposed, dm1);
        Vectors.AddScaled(1, Field(activeDensity).Data, fock.Data);
        Fock = Product.Congruence(ordered, fock);
    }

    public Matrix CoreFock { get; }

    public Matrix Fock { get; }

    public double BatchBytes { get; init; } = TypicalBatchBytes;

    /// <summary>The memory for turning the integrals of so many orbitals: they, the half-turned and the turned ones.</summary>
    public static double Bytes(int orbitals) => 2 * sizeof(double) * Math.Pow(Packed.Length(orbitals), 2);

    /// <summary>The multiplications and additions of that.</summary>
    public static double Operations(int orbitals) => 4 * Math.Pow(orbitals, 5);

    public void Use(Matrix orbitals, int occupied)
    {
        // The rows that are left over stay zero.
        var square = new Matrix(input.Size, input.Size);
        Product.Assign(orbitals, ordered, square.RowRange(0, orbitals.Rows));
        turned = input.Rotate(square, team);
    }

    public DenseTensor Slice(Range o, Range p, Range otherO, Range q)
    {
        (int Offset, int Length)[] sides = Array.ConvertAll([o, p, otherO, q], r => r.GetOffsetAndLength(input.Size));
        DenseTensor slice = DenseTensor.Zero(Array.ConvertAll(sides, side => side.Length));
        void FillRow(int row, int worker)
        {
            (int first, int second) = Math.DivRem(row, sides[1].Length);
            int at = row * sides[2].Length * sides[3].Length;
            for (int r = sides[2].Offset; r < sides[2].Offset + sides[2].Length; r++)
            {
                for (int s = sides[3].Offset; s < sides[3].Offset + sides[3].Length; s++)
                    slice.Data[at++] = turned![sides[0].Offset + first, sides[1].Offset + second, r, s].Real;
            }
        }

        team.For(sides[0].Length * sides[1].Length, FillRow);
        return slice;
    }

    /// <summary>J − K/2 over the input's orbitals.</summary>
    private Matrix Field(Matrix density)
    {
        int n = input.Size;
        var field = new Matrix(n, n);
        void FillRow(int p, int worker)
        {
            for (int q = 0; q < n; q++)
            {
                for (int r = 0; r < n; r++)
                {
                    for (int s = 0; s < n; s++)
                    {
                        double integral = input[p, q, r, s].Real;
                        field[p, q] += integral * density[r, s];
                        field[p, s] -= integral * density[r, q] / 2;
                    }
                }
            }
        }

        team.For(n, FillRow);
        return field;
    }
}
