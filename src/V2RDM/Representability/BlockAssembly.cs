using V2RDM.Numerics;
using V2RDM.Sdp;
using V2RDM.Spin;

namespace V2RDM.Representability;

/// <summary>
/// Turns the blocks of one condition and spin label into affine functions of the variables.
/// A complex block A + iB becomes the real block [A −B; B A].
/// </summary>
internal sealed class BlockAssembly
{
    private readonly RdmVariables variables;
    private readonly BlockLayout kind;
    private readonly Expectation expectation;

    public BlockAssembly(RdmVariables variables, BlockLayout example)
    {
        this.variables = variables;
        kind = example;
        expectation = new Expectation(variables, (code, sites) => BuildEntry(EntryKind.FromCode(code), sites));
    }

    public Block Assemble(BlockLayout layout, int traceGroup)
    {
        Member[] members = layout.Members;
        int count = members.Length;
        int size = variables.IsComplex ? 2 * count : count;
        int expectedEntries = layout.Condition.Anticommutator ? 0 : Packed.Length(size);
        var builder = new SparseRowsBuilder(Packed.Length(size), expectedEntries);
        ulong[] reaches = Array.ConvertAll(members, Reach);
        Span<Coefficient> buffer = stackalloc Coefficient[Expectation.MostCoefficients];
        for (int row = 0; row < size; row++)
        {
            int i = row < count ? row : row - count;
            for (int column = row; column < size; column++)
            {
                int j = column < count ? column : column - count;
                if ((reaches[i] & reaches[j]) != 0)
                {
                    ReadOnlySpan<Coefficient> entry = Expand(members[i], members[j], buffer);
                    if (row < count && column >= count)
                        AddImaginaryPart(builder, entry, -Packed.Root2);
                    else
                        AddRealPart(builder, entry, Packed.Weight(row, column));
                    if (variables.IsComplex || variables.Orbits is not null)
                        builder.Merge(FermionOperator.Negligible);
                }

                builder.EndRow();
            }
        }

        return new(size, builder.Build(), traceGroup, Centring(layout, size))
        {
            Name = layout.Name,
            Copies = layout.Copies,
        };
    }

    /// <summary>
    /// An assembly for each block. Those of one condition and spin label differ only in their irrep, and share one.
    /// </summary>
    public static BlockAssembly[] ForEach(RdmVariables variables, BlockLayout[] layouts)
    {
        var assemblies = new BlockAssembly[layouts.Length];
        foreach ((int k, BlockLayout layout) in layouts.Index())
        {
            int first = Array.FindIndex(layouts, other =>
                other.Condition == layout.Condition && other.Spin == layout.Spin
            );
            assemblies[k] = first < k ? assemblies[first] : new(variables, layout);
        }

        return assemblies;
    }

    /// <summary>Some columns of a block, row by row, with the entries between two of them halved.</summary>
    public SparseRows AssembleBorder(BlockLayout layout, int[] columns)
    {
        Member[] members = layout.Members;
        int count = members.Length;
        int size = variables.IsComplex ? 2 * count : count;
        var builder = new SparseRowsBuilder(size * columns.Length, size * columns.Length);
        Span<Coefficient> buffer = stackalloc Coefficient[Expectation.MostCoefficients];
        for (int row = 0; row < size; row++)
        {
            double weight = members[row % count].InBorder ? 0.5 : 1;
            foreach (int column in columns)
            {
                ReadOnlySpan<Coefficient> entry = Expand(members[row % count], members[column % count], buffer);
                if (row / count == column / count)
                    AddRealPart(builder, entry, weight);
                else
                    AddImaginaryPart(builder, entry, row < count ? -weight : weight);
                builder.Merge(FermionOperator.Negligible);
                builder.EndRow();
            }
        }

        return builder.Build();
    }

    private static void AddRealPart(SparseRowsBuilder builder, ReadOnlySpan<Coefficient> entry, double weight)
    {
        foreach ((int variable, _, double value) in entry)
        {
            if (variable < 0)
                builder.AddConstant(weight * value);
            else
                builder.Add(variable, weight * value);
        }
    }

    private static void AddImaginaryPart(SparseRowsBuilder builder, ReadOnlySpan<Coefficient> entry, double weight)
    {
        foreach ((int variable, int imaginary, double value) in entry)
        {
            if (imaginary != 0)
                builder.Add(variable + 1, weight * imaginary * value);
        }
    }

    /// <summary>
    /// An operator that holds a†p ap is centred on the border operator that remains without that pair.
    /// </summary>
    public static int[] Centring(BlockLayout layout, int size)
    {
        Member[] members = layout.Members;
        var centring = new int[size];
        Array.Fill(centring, -1);
        int border = Array.FindIndex(members, member => member.InBorder);
        for (int i = 0; i < border; i++)
        {
            if (WithoutPair(layout.Condition.Pattern, members[i].Sites) is not { } rest)
                continue;
            centring[i] = Array.FindLastIndex(members, member => member.InBorder && member.Sites.SequenceEqual(rest));
            if (size > members.Length && centring[i] >= 0)
                centring[members.Length + i] = members.Length + centring[i];
        }

        return centring;
    }

    /// <summary>
    /// The sites that are left without a creator and an annihilator of one site; null if there are none such.
    /// </summary>
    private static int[]? WithoutPair(string pattern, int[] sites)
    {
        int creators = pattern.LastIndexOf('+') + 1;
        for (int creator = 0; creator < creators; creator++)
        {
            int annihilator = Array.IndexOf(sites, sites[creator], creators);
            if (annihilator >= 0)
                return [.. sites.Where((_, place) => place != creator && place != annihilator)];
        }

        return null;
    }

    /// <summary>
    /// A mask that meets another member's wherever their entry can be other than zero. Odd operators that share no site
    /// anticommute, so most entries of T1 and T2 are known to be zero at a glance.
    /// </summary>
    private ulong Reach(Member member)
    {
        if (!kind.Condition.Anticommutator || member.Sites.Length % 2 == 0 || member.InBorder)
            return ulong.MaxValue;
        ulong mask = 0;
        foreach (int site in member.Sites)
            mask |= 1UL << site;
        return mask;
    }

    private ReadOnlySpan<Coefficient> Expand(Member left, Member right, Span<Coefficient> buffer)
    {
        Span<int> sites = stackalloc int[8];
        int length = 0;
        foreach (int site in left.Sites)
            sites[length++] = site;
        foreach (int site in right.Sites)
            sites[length++] = site;
        var entry = new EntryKind(new(left.InBorder, left.Multiplet), new(right.InBorder, right.Multiplet));
        return expectation.Expand(entry.Code, sites[..length], buffer);
    }

    private FermionOperator BuildEntry(EntryKind entryKind, int[] sites)
    {
        TensorOperator Operator(MemberKind member, ReadOnlySpan<int> own) =>
            variables.Sites.Multiplets(kind.PatternOf(member.InBorder), own, kind.Spin.IsUncoupled)[member.Multiplet];

        int split = kind.PatternOf(entryKind.Left.InBorder).Length;
        TensorOperator left = Operator(entryKind.Left, sites.AsSpan(0, split));
        TensorOperator right = Operator(entryKind.Right, sites.AsSpan(split));
        bool addsReverse = kind.Condition.Anticommutator && !entryKind.Left.InBorder && !entryKind.Right.InBorder;
        var entry = new FermionOperator();
        int m = kind.Spin.FirstProjection;
        foreach (double weight in kind.Spin.Weights(left.TwiceRank, right.TwiceRank))
        {
            FermionOperator adjoint = left[m].Adjoint();
            entry.AddProduct(weight, adjoint, right[m]);
            if (addsReverse)
                entry.AddProduct(weight, right[m], adjoint);
            m += 2;
        }

        return entry;
    }

    /// <summary>What a member is, apart from its sites. There are at most eight multiplets on any sites.</summary>
    private readonly record struct MemberKind(bool InBorder, int Multiplet)
    {
        public const int Codes = 16;

        public int Code => 2 * Multiplet + (InBorder ? 1 : 0);

        public static MemberKind FromCode(int code) => new(code % 2 == 1, code / 2);
    }

    /// <summary>
    /// What an entry is, apart from its sites, with a number under which <see cref="Expectation"/> keeps it.
    /// </summary>
    private readonly record struct EntryKind(MemberKind Left, MemberKind Right)
    {
        public int Code => Left.Code * MemberKind.Codes + Right.Code;

        public static EntryKind FromCode(int code) =>
            new(MemberKind.FromCode(code / MemberKind.Codes), MemberKind.FromCode(code % MemberKind.Codes));
    }
}
