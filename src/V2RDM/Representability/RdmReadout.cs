using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;
using V2RDM.Spin;

namespace V2RDM.Representability;

/// <summary>Turns the variables of a solution into RDMs over the input's orbitals.</summary>
internal sealed class RdmReadout
{
    private readonly RdmVariables variables;
    private readonly LadderStrings strings;
    private readonly Matrix back;
    private readonly double[] x;
    private readonly Func<ReducedDensityMatrix, ReducedDensityMatrix>? toComponent;

    /// <param name="model">The model that was solved.</param>
    /// <param name="solution">Its variables.</param>
    /// <param name="orbitals">Its sites, as rows over the input's.</param>
    /// <param name="projection">The component M to report.</param>
    public RdmReadout(RdmModel model, double[] solution, Matrix orbitals, HalfInteger? projection)
    {
        variables = model.Variables;
        strings = model.Strings;
        back = orbitals.Transposed;
        x = solution[..variables.Count];
        Sector solved = model.Plan.Spin.Solved;
        if (solved.Total is not { } total || projection is not { } wanted || wanted == solved.Projection)
            return;

        // The variables are tensors under spin, but not under J.
        if (variables.Sites.TwiceJ == 0)
            toComponent = matrix => MultipletComponent.Of(matrix, model.Plan.Momentum!, total, wanted);
        for (int v = 0; v < x.Length; v++)
            x[v] *= ClebschGordan.ComponentRatio(total.Twice, wanted.Twice, variables.TwiceRankOf(v));
    }

    /// <summary>
    /// The 2-RDM, and four squares of its largest block while that is turned. Higher ones are formed on request.
    /// </summary>
    public static double Bytes(ModelPlan plan)
    {
        double pairs = Combinations.Count(plan.Sites.Modes, 2);
        double largestBlock = plan.Sites.TwiceJ == 1 ? Math.Pow(plan.Sites.Count, 2) : pairs;
        return sizeof(double) * (plan.IsComplex ? 2 : 1) * (pairs * pairs / 2 + 4 * largestBlock * largestBlock);
    }

    /// <summary>⟨S²⟩ or ⟨J²⟩, which no rotation that was applied changes.</summary>
    public double Casimir(AngularMomentum momentum)
    {
        double value = 0;
        foreach ((Hop a, Hop b) in momentum.CasimirProducts())
            value += a.Weight * b.Weight * strings.Evaluate([a.To, ~a.From, b.To, ~b.From], x).Real;
        foreach (Hop hop in momentum.Projection)
            value += hop.Weight * strings.Evaluate([hop.To, ~hop.From], x).Real;
        return value;
    }

    /// <summary>Of the electrons on some sites, which no rotation has mixed with the others.</summary>
    public CountMoments CountOn(bool[] isCounted)
    {
        Sites sites = variables.Sites;
        int[] modes = [.. Enumerable.Range(0, sites.Modes).Where(mode => isCounted[mode / sites.Components])];
        double mean = modes.Sum(p => strings.Evaluate([p, ~p], x).Real);
        double square = modes.Sum(p => modes.Sum(q => strings.Evaluate([p, ~p, q, ~q], x).Real));
        return new(mean, square - mean * mean);
    }

    /// <summary>The RDMs of a lattice that was solved in these waves.</summary>
    public WaveRdms InWaves(BlochWaves waves)
    {
        var ladders = new int[2 * variables.Order];
        double Element(int[] creators, int[] annihilators) =>
            strings.Evaluate(LadderStrings.NormalOrdered(creators, annihilators, ladders), x).Real;
        return WaveRdms.Tabulate(waves, variables.Order, Element);
    }

    public ReducedDensityMatrix Matrix(int order)
    {
        var result = new ReducedDensityMatrix(order, variables.Sites.Modes, variables.IsComplex);
        for (int betas = 0; betas <= order * variables.Sites.TwiceJ; betas++)
            WriteBlock(WithBetas(order, betas), result);
        return toComponent?.Invoke(result) ?? result;
    }

    private int[][] WithBetas(int order, int betas) =>
        Array.FindAll(Combinations.Tuples(variables.Sites.Modes, order), modes =>
            modes.Sum(mode => mode & variables.Sites.TwiceJ) == betas
        );

    /// <summary>The elements between tuples that a rotation of the orbitals mixes only among themselves.</summary>
    private void WriteBlock(int[][] tuples, ReducedDensityMatrix result)
    {
        bool complex = variables.IsComplex;
        var real = new Matrix(tuples.Length, tuples.Length);
        Matrix imaginary = complex ? new(tuples.Length, tuples.Length) : default;
        Span<int> ladders = new int[2 * result.Order];
        for (int a = 0; a < tuples.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                Complex value = strings.Evaluate(LadderStrings.NormalOrdered(tuples[a], tuples[b], ladders), x);
                real[a, b] = value.Real;
                real[b, a] = value.Real;
                if (!complex)
                    continue;
                imaginary[a, b] = value.Imaginary;
                imaginary[b, a] = -value.Imaginary;
            }
        }

        Matrix rotation = BlockRotation.OfTuples(tuples, variables.Sites, back);
        real = Product.Congruence(rotation, real);
        if (complex)
            imaginary = Product.Congruence(rotation, imaginary);
        for (int a = 0; a < tuples.Length; a++)
        {
            for (int b = 0; b <= a; b++)
                result[tuples[a], tuples[b]] = new(real[a, b], complex ? imaginary[a, b] : 0);
        }
    }
}
