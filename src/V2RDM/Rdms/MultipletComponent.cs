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
        var blocks = new Dictionary<(int LeftRank, int RightRank, int Projection), AdaptedBlock>();
        foreach (TensorComponent left in components)
        {
            foreach (TensorComponent right in components.Where(right => right.Projection == left.Projection))
                blocks[(left.Rank.Twice, right.Rank.Twice, left.Projection.Twice)] = highest.Block(left, right);
        }

        Complex Element(TensorComponent left, TensorComponent right, int row, int column)
        {
            if (left.Projection != right.Projection)
                return 0;
            int a = left.Rank.Twice;
            int b = right.Rank.Twice;
            double Coupling(int m, int k) => ClebschGordan.Phase(b, m) * ClebschGordan.Coefficient(a, m, b, -m, k);
            Complex sum = 0;
            for (int m = -Math.Min(a, b); m <= Math.Min(a, b); m += 2)
            {
                double weight = 0;
                for (int k = Math.Abs(a - b); k <= Math.Min(a + b, 2 * total.Twice); k += 2)
                {
                    double ratio = ClebschGordan.ComponentRatio(total.Twice, projection.Twice, k);
                    weight += Coupling(left.Projection.Twice, k) * ratio * Coupling(m, k);
                }

                sum += weight * blocks[(a, b, m)][row, column];
            }

            return sum;
        }

        return ReducedDensityMatrix.FromBlocks(components, Element);
    }
}
