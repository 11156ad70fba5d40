using System.Numerics;
using V2RDM.Spin;

namespace V2RDM.Rdms;

/// <summary>The Wigner-Eckart theorem for an atomic shell: from the RDMs of |J J⟩ to those of |J M⟩.</summary>
internal static class MultipletComponent
{
    /// <summary>Splits each pair of ranks (λ, λ′) into tensors of rank k, and rescales those.</summary>
    public static ReducedDensityMatrix Of(
        ReducedDensityMatrix highest,
        AngularMomentum momentum,
        HalfInteger total,
        HalfInteger projection
    )
    {
        TensorComponent[] components = TensorComponent.OfShells(momentum, highest.Order);
        Dictionary<(int, int, int), AdaptedBlock> blocks = components
            .Join(components, left => left.Projection, right => right.Projection, highest.Block)
            .ToDictionary(block => (block.Left.Rank.Twice, block.Right.Rank.Twice, block.Left.Projection.Twice));
        return ReducedDensityMatrix.FromBlocks(components, (left, right, row, column) =>
        {
            int a = left.Rank.Twice;
            int b = right.Rank.Twice;
            Complex sum = 0;
            double Coupling(int m, int k) => ClebschGordan.Phase(b, m) * ClebschGordan.Coefficient(a, m, b, -m, k);
            for (int m = -Math.Min(a, b); m <= Math.Min(a, b) && left.Projection == right.Projection; m += 2)
            {
                double weight = 0;
                for (int k = Math.Abs(a - b); k <= Math.Min(a + b, 2 * total.Twice); k += 2)
                {
                    weight +=
                        Coupling(left.Projection.Twice, k)
                        * ClebschGordan.ComponentRatio(total.Twice, projection.Twice, k)
                        * Coupling(m, k);
                }
                sum += weight * blocks[(a, b, m)][row, column];
            }

            return sum;
        });
    }
}
