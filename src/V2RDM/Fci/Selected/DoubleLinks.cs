using System.Numerics;
using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Fci;

/// <summary>
/// For each of the commonest strings, the earlier ones that differ from it in two electrons, with their elements.
/// Strings are numbered from the commonest, so those earlier ones are the likeliest to share a row with it.
/// </summary>
internal sealed class DoubleLinks
{
    /// <summary>Finding the links takes the square of this, shared among the irreps.</summary>
    private const int MostStrings = 40_000;

    private readonly (int[] Others, double[] Values)[] links;

    public DoubleLinks(StringGraph graph, SlaterRules rules, Action poll, WorkerTeam team)
    {
        ulong[] strings = graph.Strings[..Math.Min(graph.Strings.Length, MostStrings)];
        links = new (int[], double[])[strings.Length];
        foreach (
            IGrouping<int, int> irrep in Enumerable.Range(0, strings.Length).GroupBy(k => rules.ParityOf(strings[k]))
        )
        {
            int[] members = [.. irrep];
            ulong[] own = Array.ConvertAll(members, k => strings[k]);
            void Link(int place, int worker)
            {
                poll();
                int[] earlier = TwoApart(own, place);
                double[] values = Array.ConvertAll(earlier, other => rules.DoubleElement(own[place], own[other]));
                links[members[place]] = (Array.ConvertAll(earlier, other => members[other]), values);
            }

            team.For(members.Length, Link);
        }
    }

    /// <summary>The strings that have links.</summary>
    public int Count => links.Length;

    public (int[] Others, double[] Values) this[int number] => links[number];

    [MethodImpl(Simd.Hot)]
    private static int[] TwoApart(ulong[] strings, int place)
    {
        var found = new List<int>();
        ulong own = strings[place];
        for (int other = 0; other < place; other++)
        {
            if (BitOperations.PopCount(own ^ strings[other]) == 4)
                found.Add(other);
        }

        return [.. found];
    }
}
