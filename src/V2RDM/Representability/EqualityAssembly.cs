using V2RDM.Hamiltonians;
using V2RDM.Sdp;
using V2RDM.Spin;

namespace V2RDM.Representability;

/// <summary>
/// The linear equalities: the generated trace conditions, and ⟨X (A − a)⟩ = 0 for every operator X that the variables
/// can express, where the state is an eigenstate of A. With A = N that is the contraction of each RDM to the next
/// lower.
/// </summary>
internal sealed class EqualityAssembly(RdmVariables variables, LadderStrings strings)
{
    private readonly SparseRowsBuilder real = new();
    private readonly SparseRowsBuilder imaginary = new();
    private readonly Coefficient[] buffer = new Coefficient[Expectation.MostCoefficients];

    /// <summary>What each row says, if that is wanted.</summary>
    private List<Multiplier>? meanings;

    /// <summary>
    /// About how many entries they have, with those that fill in. Each order ties more elements together, and so do the
    /// ranks of an open shell. The contractions to diagonal elements are one dense piece, which no symmetry splits.
    /// </summary>
    public static double Elements(ModelPlan plan, double variables)
    {
        const double GrowthByOrder = 5.5;
        const double GrowthIfOpen = 4;
        const double DiagonalFill = 11;
        int order = plan.Conditions.Order;
        double sparse = variables * Math.Pow(GrowthByOrder, order - 2);
        double diagonal = DiagonalFill * Math.Pow(plan.Sites.Count, 2 * (order - 1));
        return (sparse + diagonal) * (plan.Spin.TwiceHighestRank > 0 ? GrowthIfOpen : 1);
    }

    /// <summary>All rows, many of them redundant.</summary>
    public SparseRows Assemble(SpinModel model, AngularMomentum? momentum)
    {
        (int electrons, HalfInteger? total, HalfInteger? projection) = model.Solved;
        bool spinFree = variables.Sites.TwiceJ == 1;
        if (spinFree)
            AddTraces(electrons, total, projection!.Value);
        AddEigenstates(model, momentum, firstOrder: spinFree ? 1 : 0);
        if (!spinFree && total is { } j)
            AddCasimir(momentum!, j.Casimir);
        if (variables.IsComplex)
            real.Append(imaginary.Build());
        return real.Build();
    }

    /// <summary>
    /// For a real, spin-free problem, rows with the same solutions that each have the form ⟨X A⟩ = 0. They imply the
    /// trace conditions.
    /// </summary>
    public (SparseRows Rows, List<Multiplier> Meanings) AssembleProducts(SpinModel model, AngularMomentum momentum)
    {
        meanings = [];
        AddEigenstates(model, momentum, firstOrder: 0);
        if (model is { HighestWeight: false, Solved: { Total: { } total, Projection: { } projection } })
        {
            foreach (Hop down in momentum.Raising)
            {
                foreach (Hop up in momentum.Raising)
                    Add(1, [down.From, ~down.To, up.To, ~up.From]);
            }

            End(total.Casimir - projection.Value * (projection.Value + 1));
            meanings.Add(new(FamilyKind.Casimir, [], []));
        }

        return (real.Build(), meanings);
    }

    private void AddEigenstates(SpinModel model, AngularMomentum? momentum, int firstOrder)
    {
        var number = new Hop[variables.Sites.Modes];
        for (int p = 0; p < number.Length; p++)
            number[p] = new(p, p, 1);
        for (int order = firstOrder; order < variables.Order; order++)
        {
            AddEigenstate(order, FamilyKind.Number, number, model.Solved.Electrons);
            if (model.Solved.Projection is { } m && model.TwiceHighestRank > 0)
                AddEigenstate(order, FamilyKind.Projection, momentum!.Projection, m.Value);
            if (model.HighestWeight)
                AddEigenstate(order, FamilyKind.Raising, momentum!.Raising, 0);
        }
    }

    private void AddTrace(TraceCondition condition)
    {
        foreach ((double x, int[] created) in condition.Left.Terms)
        {
            foreach ((double y, int[] removed) in condition.Right.Terms)
                AddSumOverOrbitals(x * y, created, removed);
        }

        End(condition.Value);
    }

    /// <summary>
    /// Adds weight · Σ a†(i1 σ1) … a†(ip σp) a(ip τp) … a(i1 τ1), for the created spins σ and the removed τ.
    /// </summary>
    private void AddSumOverOrbitals(double weight, int[] created, int[] removed)
    {
        int particles = created.Length;
        int n = variables.Sites.Count;
        int tuples = (int)Math.Pow(n, particles);
        Span<int> ladders = stackalloc int[2 * particles];
        for (int tuple = 0; tuple < tuples; tuple++)
        {
            for (int slot = 0, digits = tuple; slot < particles; slot++, digits /= n)
            {
                int orbital = digits % n;
                ladders[slot] = 2 * orbital + created[slot];
                ladders[^(slot + 1)] = ~(2 * orbital + removed[slot]);
            }

            Add(weight, ladders);
        }
    }

    private void AddEigenstate(int order, FamilyKind kind, Hop[] hops, double eigenvalue)
    {
        if (hops.Length == 0)
            return;
        Sites sites = variables.Sites;
        Irrep change = sites.IrrepOfMode(hops[0].To) - sites.IrrepOfMode(hops[0].From);
        Dictionary<Irrep, List<int[]>> classes = sites.ModeTuples(order);
        Span<int> ladders = stackalloc int[2 * order + 2];
        foreach ((Irrep irrep, List<int[]> lefts) in classes)
        {
            if (!classes.TryGetValue(irrep + change, out List<int[]>? rights))
                continue;
            for (int a = 0; a < lefts.Count; a++)
            {
                // X† gives the conjugate row where A commutes with X.
                for (int b = 0; b < (change == default ? a + 1 : rights.Count); b++)
                {
                    Add(-eigenvalue, LadderStrings.NormalOrdered(lefts[a], rights[b], ladders));
                    foreach (Hop hop in hops)
                    {
                        ladders[^2] = hop.To;
                        ladders[^1] = ~hop.From;
                        Add(hop.Weight, ladders);
                    }

                    End(0);
                    meanings?.Add(new(kind, lefts[a], rights[b]));
                }
            }
        }
    }

    private void AddCasimir(AngularMomentum momentum, double value)
    {
        foreach ((Hop a, Hop b) in momentum.CasimirProducts())
            Add(a.Weight * b.Weight, [a.To, ~a.From, b.To, ~b.From]);
        foreach (Hop hop in momentum.Projection)
            Add(hop.Weight, [hop.To, ~hop.From]);
        End(value);
    }

    private void Add(double weight, ReadOnlySpan<int> ladders)
    {
        foreach ((int variable, int sign, double value) in strings.Expand(ladders, buffer))
        {
            if (variable < 0)
                real.AddConstant(weight * value);
            else
                real.Add(variable, weight * value);
            if (sign != 0)
                imaginary.Add(variable + 1, sign * weight * value);
        }
    }

    private void End(double value)
    {
        const double Cancelled = 1e-11;
        real.AddConstant(-value);
        real.Merge(Cancelled);
        real.EndRow();
        imaginary.Merge(Cancelled);
        imaginary.EndRow();
    }

    private void AddTraces(int electrons, HalfInteger? total, HalfInteger projection)
    {
        // The traces of the 1-RDM hold for any spin, so the lowest possible one serves where it is free.
        HalfInteger spin = total ?? HalfInteger.FromTwice(Math.Abs(projection.Twice));
        int highestOrder = total is null ? 1 : variables.Order;
        for (int order = 1; order <= highestOrder; order++)
        {
            SpinFunction[] functions = SpinFunction.OnePerRank(order);
            foreach (TraceCondition condition in TraceConditions.Generate(functions, electrons, spin, projection))
                AddTrace(condition);
        }
    }
}
