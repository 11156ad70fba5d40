using V2RDM.Sdp;

namespace V2RDM.Representability;

/// <summary>
/// The elements of the 1- and 2-RDM over spin orbitals, beside the spin-coupled variables. An entry of T1 or T2 between
/// two strings is mostly one element, but up to six variables.
/// </summary>
internal sealed class SpinOrbitalElements
{
    /// <param name="plan">The model.</param>
    /// <param name="strings">Those over its variables.</param>
    /// <param name="variableCount">The variables of the program.</param>
    public SpinOrbitalElements(ModelPlan plan, LadderStrings strings, int variableCount)
    {
        Numbering = plan.HasElements ? RdmVariables.OverSpinOrbitals(plan.Sites) : plan.Variables;
        Map = plan.HasElements ? new(InVariables(strings), variableCount) : new(variableCount);
    }

    /// <summary>The variables themselves, unless the plan <see cref="ModelPlan.HasElements"/>.</summary>
    public RdmVariables Numbering { get; }

    public Elements Map { get; }

    private SparseRows InVariables(LadderStrings strings)
    {
        var own = new LadderStrings(Numbering);
        var rows = new SparseRowsBuilder(Numbering.Count, 4 * Numbering.Count);
        var rowOf = new int[Numbering.Count];
        Span<int> ladders = stackalloc int[4];
        Span<Coefficient> buffer = stackalloc Coefficient[Expectation.MostCoefficients];
        foreach ((int[] left, int[] right) in Pairs(order: 1).Concat(Pairs(order: 2)))
        {
            Span<int> term = LadderStrings.NormalOrdered(left, right, ladders);
            (int element, _, double sign) = own.Expand(term, buffer)[0];
            rowOf[element] = rows.Count;
            foreach ((int variable, _, double value) in strings.Expand(term, buffer))
                rows.Add(variable, sign * value);
            rows.EndRow();
        }

        return rows.Build().Select(rowOf);
    }

    /// <summary>The two tuples of modes of each element.</summary>
    private IEnumerable<(int[] Left, int[] Right)> Pairs(int order)
    {
        foreach (List<int[]> tuples in Numbering.Sites.ModeTuples(order).Values)
        {
            for (int a = 0; a < tuples.Count; a++)
            {
                for (int b = 0; b <= a; b++)
                    yield return (tuples[a], tuples[b]);
            }
        }
    }
}
