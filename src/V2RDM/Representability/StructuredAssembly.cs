using V2RDM.Numerics;
using V2RDM.Sdp;
using V2RDM.Spin;

namespace V2RDM.Representability;

/// <summary>
/// Turns blocks of anticommutators into <see cref="StructuredBlocks"/>. For orthonormal operators of three indices,
/// {O†, O′} = ½ Σ {(∂O)†, ∂O′} − ½ δ, where ∂ runs over the anticommutators with each single ladder operator. Each ∂O
/// has two indices, so the sum consists of copies of the same few matrices over such operators, a copy for each ladder.
/// </summary>
internal sealed class StructuredAssembly(SpinOrbitalElements elements, SpinModel spin)
{
    private const double Shift = 0.5;

    private readonly RdmVariables variables = elements.Numbering;
    private readonly List<BlockLayout> kernels = [];
    private readonly Dictionary<KernelRow, (int Kernel, int Row)> places = [];
    private readonly Dictionary<(TensorOperator Operator, SpinLabel Label), List<Derivative>> derivatives = [];

    public StructuredBlocks Assemble(BlockLayout[] layouts, WorkerTeam team)
    {
        foreach (string pattern in layouts.SelectMany(layout => ShorterPatterns(layout.Condition.Pattern)).Distinct())
            AddKernels(pattern);
        StructuredBlock[] blocks = Array.ConvertAll(layouts, Assemble);

        var kernelBlocks = new Block[kernels.Count];
        var borders = new SparseRows[layouts.Length];
        BlockAssembly[] kernelAssemblies = BlockAssembly.ForEach(variables, [.. kernels]);
        BlockAssembly[] assemblies = BlockAssembly.ForEach(variables, layouts);
        team.For(kernels.Count, (k, _) => kernelBlocks[k] = kernelAssemblies[k].Assemble(kernels[k], traceGroup: 0));
        team.For(layouts.Length, (k, _) => borders[k] = assemblies[k].AssembleBorder(layouts[k], blocks[k].BorderRows));
        return new(blocks, kernelBlocks, borders, elements.Map);
    }

    private static IEnumerable<string> ShorterPatterns(string pattern) =>
        Enumerable.Range(0, pattern.Length).Select(place => pattern.Remove(place, 1));

    private void AddKernels(string pattern)
    {
        var symmetrised = new Condition(pattern, pattern, Anticommutator: true);
        foreach (BlockLayout layout in BlockLayout.Of(symmetrised, variables.Sites, spin, withCopies: true))
        {
            foreach ((int row, Member member) in layout.Members.Index())
            {
                places[new(pattern, layout.Spin.TwiceLabel, member.Sites[0], member.Sites[1], member.Multiplet)] = (
                    kernels.Count,
                    row
                );
            }

            kernels.Add(layout);
        }
    }

    private StructuredBlock Assemble(BlockLayout layout)
    {
        int count = layout.Members.Length;
        int parts = variables.IsComplex ? 2 : 1;
        var terms = new List<KernelCopies>();
        var spread = new SparseRowsBuilder();
        foreach (
            IGrouping<int, SpreadEntry> links in Links(layout).GroupBy(link => link.Kernel).OrderBy(group => group.Key)
        )
        {
            int side = kernels[links.Key].Members.Length;
            int[] ladders = [.. links.Select(link => link.Ladder).Distinct()];
            ILookup<(int Row, int Ladder), SpreadEntry> byRow = links.ToLookup(link => (link.KernelRow, link.Ladder));
            terms.Add(new(links.Key, parts * side, ladders.Length, spread.Count, terms.Sum(term => term.Copies)));
            for (int row = 0; row < parts * side; row++)
            {
                // The real form of a complex matrix repeats the pattern for the imaginary parts.
                (int part, int own) = Math.DivRem(row, side);
                foreach (int ladder in ladders)
                {
                    foreach (SpreadEntry link in byRow[(own, ladder)])
                        spread.Add(part * count + link.Member, link.Weight);
                    spread.EndRow();
                }
            }
        }

        int size = parts * count;
        int[] borderRows = [.. Enumerable.Range(0, size).Where(row => layout.Members[row % count].InBorder)];
        int[] centring = Array.ConvertAll(BlockAssembly.Centring(layout, size), partner =>
            Array.IndexOf(borderRows, partner)
        );
        return new(size, [.. terms], spread.Build(), Shift, borderRows, centring);
    }

    private IEnumerable<SpreadEntry> Links(BlockLayout layout)
    {
        foreach ((int index, Member member) in layout.Members.Index())
        {
            if (member.InBorder)
                continue;
            if (!derivatives.TryGetValue((member.Local, layout.Spin), out List<Derivative>? own))
            {
                own = Differentiate(layout, member);
                derivatives[(member.Local, layout.Spin)] = own;
            }

            foreach (Derivative derivative in own)
            {
                int first = member.Sites[derivative.Place == 0 ? 1 : 0];
                int second = member.Sites[derivative.Place == 2 ? 1 : 2];
                (int kernel, int row) = places[
                    new(derivative.Pattern, derivative.TwiceLabel, first, second, derivative.Multiplet)
                ];
                int ladder = member.Sites[derivative.Place] * variables.Sites.Components + derivative.Component;
                yield return new(kernel, row, ladder, index, derivative.Weight);
            }
        }
    }

    /// <summary>The derivatives of a member, which depend on its sites only through their order.</summary>
    private List<Derivative> Differentiate(BlockLayout layout, Member member)
    {
        Sites sites = variables.Sites;
        string pattern = layout.Condition.Pattern;
        int[] ranks = Sites.Ranks(member.Sites);
        FermionOperator own = member.Local[layout.Spin.FirstProjection];
        var found = new List<Derivative>();
        for (int place = 0; place < pattern.Length; place++)
        {
            bool repeats = place > 0 && pattern[place] == pattern[place - 1] && ranks[place] == ranks[place - 1];
            if (repeats)
                continue;
            string shorter = pattern.Remove(place, 1);
            int[] rest = [.. ranks[..place], .. ranks[(place + 1)..]];
            TensorOperator[] multiplets = sites.Multiplets(shorter, rest, layout.Spin.IsUncoupled);
            var ladder = TensorOperator.Ladder(sites.TwiceJ, ranks[place] * sites.Components, pattern[place] != '+');
            for (int component = 0; component < sites.Components; component++)
            {
                int removed = sites.TwiceJ - 2 * component;
                var derivative = new FermionOperator();
                derivative.AddProduct(1, ladder[removed], own);
                derivative.AddProduct(1, own, ladder[removed]);
                int projection = layout.Spin.FirstProjection + removed;
                foreach ((int index, TensorOperator multiplet) in multiplets.Index())
                {
                    double overlap =
                        Math.Abs(projection) > multiplet.TwiceRank ? 0 : Overlap(derivative, multiplet[projection]);
                    int label = layout.Spin.TwiceSpin is null ? projection : multiplet.TwiceRank;
                    if (Math.Abs(overlap) > FermionOperator.Negligible)
                        found.Add(new(place, component, shorter, label, index, overlap / Packed.Root2));
                }
            }
        }

        return layout.Spin.TwiceSpin is null ? found : MergeComponents(found);
    }

    /// <summary>
    /// In a singlet every projection has the same kernel, and the copies of one site are proportional.
    /// </summary>
    private static List<Derivative> MergeComponents(List<Derivative> derivatives)
    {
        static Derivative Merge(IEnumerable<Derivative> components)
        {
            Derivative first = components.First();
            double norm = Math.Sqrt(components.Sum(component => component.Weight * component.Weight));
            return first with { Component = 0, Weight = Math.CopySign(norm, first.Weight) };
        }

        return [.. derivatives.GroupBy(derivative => (derivative.Place, derivative.Multiplet)).Select(Merge)];
    }

    private static double Overlap(FermionOperator a, FermionOperator b) =>
        a.Terms.Sum(term => term.Value * b.Coefficient(term.Key));

    /// <summary>The name of an operator of two indices, with the spin label of its kernel.</summary>
    private readonly record struct KernelRow(
        string Pattern,
        int TwiceLabel,
        int FirstSite,
        int SecondSite,
        int Multiplet
    );

    /// <summary>
    /// One multiplet in what is left of a member when the ladder of one component is taken from one place.
    /// </summary>
    private readonly record struct Derivative(
        int Place,
        int Component,
        string Pattern,
        int TwiceLabel,
        int Multiplet,
        double Weight
    );

    /// <summary>One entry of the spread.</summary>
    private readonly record struct SpreadEntry(int Kernel, int KernelRow, int Ladder, int Member, double Weight);
}
