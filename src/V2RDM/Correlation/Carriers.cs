using V2RDM.Numerics;
using static V2RDM.Numerics.DenseTensor;

namespace V2RDM.Correlation;

/// <summary>The electrons of the active space, or its holes, in natural orbitals and summed over spin.</summary>
/// <param name="Occupations">n, from 0 to 2.</param>
/// <param name="Pairs">d[t, u, v, w] = ⟨t† v† w u⟩.</param>
/// <param name="AreHoles">Which of the two they are.</param>
internal sealed record Carriers(double[] Occupations, DenseTensor Pairs, bool AreHoles = false)
{
    /// <summary>
    /// Occupations, and differences of two, count from this size. Below it, a solver's noise makes false modes worth
    /// up to 0.3 mEh. A higher cut would put larger steps into a curve.
    /// </summary>
    public const double Cut = 1e-4;

    public int Count => Occupations.Length;

    public Carriers Holes()
    {
        var pairs = new DenseTensor([.. Pairs.Data], Pairs.Shape);
        for (int t = 0; t < Count; t++)
        {
            for (int v = 0; v < Count; v++)
            {
                double room = 2 - Occupations[t] - Occupations[v];
                pairs[t, t, v, v] += 2 * room;
                pairs[t, v, v, t] -= room;
            }
        }

        return new(Array.ConvertAll(Occupations, n => 2 - n), pairs, AreHoles: true);
    }

    /// <summary>The one-body term that these carriers feel, between an orbital p and each active one.</summary>
    /// <param name="coreFock">f[p, t].</param>
    /// <param name="integrals">(p t|v w) at [t, v, w].</param>
    public double[] OneBody(ReadOnlySpan<double> coreFock, DenseTensor integrals)
    {
        double[] row = [.. coreFock];
        if (!AreHoles)
            return row;
        for (int t = 0; t < Count; t++)
        {
            for (int x = 0; x < Count; x++)
                row[t] += 2 * integrals[t, x, x] - integrals[x, x, t];
            row[t] = -row[t];
        }

        return row;
    }

    /// <summary>The generalised Fock matrix W[t, p] for one p, from what <see cref="OneBody"/> takes.</summary>
    public double[] GeneralisedFock(ReadOnlySpan<double> coreFock, DenseTensor integrals)
    {
        double[] oneBody = OneBody(coreFock, integrals);
        double[] column = Contract("tuvw,uvw->t", Pairs, integrals).Data;
        for (int t = 0; t < Count; t++)
            column[t] += Occupations[t] * oneBody[t];
        return column;
    }

    /// <summary>The same within the active space, symmetrised.</summary>
    public Matrix GeneralisedFock(Matrix coreFock, DenseTensor integrals)
    {
        var columns = new Matrix(Count, Count);
        for (int p = 0; p < Count; p++)
            GeneralisedFock(coreFock.Row(p), integrals.At(0, p)).CopyTo(columns.Row(p));
        return columns.Symmetrised();
    }
}
