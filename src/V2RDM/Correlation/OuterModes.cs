using V2RDM.Numerics;
using static V2RDM.Numerics.DenseTensor;

namespace V2RDM.Correlation;

/// <summary>
/// The excitations of an active electron to a virtual orbital, or of an active hole to a core orbital, from the extended
/// Koopmans theorem; and the three classes of the energy that either kind has. a and b are those outer orbitals.
/// </summary>
internal sealed class OuterModes
{
    private readonly Carriers carriers;

    /// <param name="carriers">The electrons or the holes.</param>
    /// <param name="generalisedFock">Their W within the active space.</param>
    /// <param name="levels">The cost of putting a carrier into each outer orbital.</param>
    /// <exception cref="InputException">An excitation lowers the energy.</exception>
    public OuterModes(Carriers carriers, Matrix generalisedFock, double[] levels)
    {
        this.carriers = carriers;
        double[] n = carriers.Occupations;
        int[] kept = [.. Enumerable.Range(0, n.Length).Where(t => n[t] > Carriers.Cut)];
        var scale = new Matrix(kept.Length, n.Length);
        foreach ((int k, int t) in kept.Index())
            scale[k, t] = 1 / Math.Sqrt(n[t]);

        // W c = −I n c
        (double[] values, Matrix vectors) = Eigensolver.Decompose(Product.Congruence(scale, generalisedFock));
        Amplitudes = Of(Product.Of(vectors, scale).Transposed);
        Densities = Zero(Amplitudes.Shape);
        for (int t = 0; t < n.Length; t++)
            Vectors.Scale(n[t], Amplitudes.AsMatrix(1).Row(t), Densities.AsMatrix(1).Row(t));
        Energies = Matrix.Over(
            [.. levels.SelectMany(_ => values, (level, w) => level - w)],
            levels.Length,
            kept.Length
        );
        RefuseNegative();
    }

    /// <summary>c[t, m].</summary>
    public DenseTensor Amplitudes { get; }

    /// <summary>ρ[t, m] = n c.</summary>
    public DenseTensor Densities { get; }

    /// <summary>ω[a, m], in hartree.</summary>
    public Matrix Energies { get; }

    /// <summary>Σ G K / (ω + ω′), where G and K have the modes of the first kind before those of the second.</summary>
    public static double PairSum(DenseTensor g, DenseTensor k, ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        double sum = 0;
        for (int m = 0; m < first.Length; m++)
        {
            ReadOnlySpan<double> left = g.Data.AsSpan(m * second.Length, second.Length);
            ReadOnlySpan<double> right = k.Data.AsSpan(m * second.Length, second.Length);
            for (int j = 0; j < second.Length; j++)
                sum += left[j] * right[j] / (first[m] + second[j]);
        }

        return sum;
    }

    /// <summary>With the excitations x of one core orbital to the virtual ones.</summary>
    /// <param name="direct">(x|b t) at [x, b, t].</param>
    /// <param name="exchange">The same with b and the like orbital of x exchanged.</param>
    /// <param name="gaps">ω of each x.</param>
    public double WithCoreVirtual(DenseTensor direct, DenseTensor exchange, double[] gaps)
    {
        DenseTensor coulomb = Contract("xbt,tm->xbm", direct, Densities);
        DenseTensor coupling = Contract("xbt,tm->xbm", exchange.Plus(direct, -2), Densities);
        return PairSum(coulomb, coupling, gaps, Energies.Data);
    }

    /// <summary>With all of their own kind, for one outer orbital a.</summary>
    /// <param name="a">That orbital.</param>
    /// <param name="integrals">(a t|b u) at [t, b, u].</param>
    public double WithOwnKind(int a, DenseTensor integrals)
    {
        DenseTensor coulomb = ToModes(integrals, Densities, Densities);
        DenseTensor coupling = ToModes(Contract("vbw,vtwu->tbu", integrals, carriers.Pairs), Amplitudes, Amplitudes);
        return -PairSum(coulomb, coupling, Energies.Row(a), Energies.Data) / 2;
    }

    /// <summary>With the modes within the active space, for one outer orbital a.</summary>
    /// <param name="a">That orbital.</param>
    /// <param name="coreFock">f[a, t].</param>
    /// <param name="g">(a t|v w) at [t, v, w].</param>
    /// <param name="inner">Those modes, as these carriers see them.</param>
    public double WithActive(int a, ReadOnlySpan<double> coreFock, DenseTensor g, ActiveModes inner)
    {
        DenseTensor d = carriers.Pairs;
        DenseTensor alpha = Contract("wxy,vtxy->tvw", g, d)
            .Plus(Contract("xyw,vyxt->tvw", g, d))
            .Plus(Contract("xyv,ywxt->tvw", g, d), -1);
        double[] oneBody = carriers.OneBody(coreFock, g);
        double[] generalised = carriers.GeneralisedFock(coreFock, g);
        for (int t = 0; t < carriers.Count; t++)
        {
            for (int w = 0; w < carriers.Count; w++)
                alpha[t, t, w] += carriers.Occupations[t] * oneBody[w] - generalised[w] / 2;
        }

        DenseTensor coulomb = Contract("tm,tk->mk", Densities, Contract("tvw,vwk->tk", g, inner.Densities));
        DenseTensor coupling = Contract("tm,tk->mk", Amplitudes, Contract("tvw,vwk->tk", alpha, inner.Amplitudes));
        return PairSum(coulomb, coupling, Energies.Row(a), inner.Energies);
    }

    /// <summary>Turns the first and the last of three indices from active orbitals to modes.</summary>
    public static DenseTensor ToModes(DenseTensor tensor, DenseTensor first, DenseTensor last) =>
        Contract("tm,tbk->mbk", first, Contract("tbu,uk->tbk", tensor, last));

    private void RefuseNegative()
    {
        double lowest = Energies.Data.DefaultIfEmpty(1).Min();
        if (lowest > 0)
            return;
        string move = carriers.AreHoles
            ? "from the core to the active space"
            : "from the active space to an empty orbital";
        throw new InputException(
            $"AC0 is refused: moving an electron {move} has a negative energy, {lowest:G2} Eh",
            $"the orbitals are badly chosen, so put the core's highest and the lowest empty ones into the active space, or optimise them"
        );
    }
}
