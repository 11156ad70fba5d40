using V2RDM.Numerics;

namespace V2RDM.Correlation;

/// <summary>
/// The orbitals of AC0: F is diagonal within the core and within the virtual ones, and the active ones are natural.
/// The uncorrelated core is left out.
/// </summary>
internal sealed class CanonicalOrbitals
{
    public CanonicalOrbitals(Spaces spaces, ISliceSource source, Matrix dm1, double[] dm2, WorkerTeam team)
    {
        int core = spaces.Uncorrelated + spaces.Core;
        int filled = core + spaces.Active;
        Matrix Block(int first, int count) => source.Fock.Slice(first, first, count, count).Symmetrised();
        (double[] coreLevels, Matrix toCore) = Eigensolver.Decompose(Block(0, core));
        (double[] occupations, Matrix toNatural) = Eigensolver.Decompose(dm1.Symmetrised());
        (double[] virtualLevels, Matrix toVirtual) = Eigensolver.Decompose(Block(filled, spaces.Virtual));

        Rows = new Matrix(spaces.Occupied + spaces.Virtual, filled + spaces.Virtual);
        toCore.RowRange(spaces.Uncorrelated, spaces.Core).CopyTo(Rows.Slice(0, 0, spaces.Core, core));
        toNatural.CopyTo(Rows.Slice(spaces.Core, core, spaces.Active, spaces.Active));
        toVirtual.CopyTo(Rows.Slice(spaces.Occupied, filled, spaces.Virtual, spaces.Virtual));

        CoreLevels = coreLevels[spaces.Uncorrelated..];
        VirtualLevels = virtualLevels;
        CoreFock = Product.Congruence(Rows, source.CoreFock);
        Fock = Product.Congruence(Rows, source.Fock);
        int n = spaces.Active;
        Electrons = new(occupations, new DenseTensor(Tensor.Transform(dm2, 4, toNatural, team), n, n, n, n));
    }

    /// <summary>The orbitals, as rows over the source's.</summary>
    public Matrix Rows { get; }

    /// <summary>Ascending, in hartree.</summary>
    public double[] CoreLevels { get; }

    /// <inheritdoc cref="CoreLevels"/>
    public double[] VirtualLevels { get; }

    public Matrix CoreFock { get; }

    public Matrix Fock { get; }

    public Carriers Electrons { get; }
}
