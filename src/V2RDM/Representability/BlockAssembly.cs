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
        expectation = new Expectation(variables, BuildEntry);
    }

    public Block Assemble(BlockLayout layout, int traceGroup)
    {
        Member[] members = layout.Members;
        int d = members.Length;
        int size = variables.IsComplex ? 2 * d : d;
        var builder = new SparseRowsBuilder(
            Packed.Length(size),
            Packed.Length(size) * (layout.Condition.Anticommutator ? 0 : 1)
        );
        Span<int> sites = stackalloc int[8];
        Span<Coefficient> buffer = stackalloc Coefficient[Expectation.MostCoefficients];

        // Odd operators that share no site anticommute, so most entries of T1 and T2 are known to be zero at a glance.
        var masks = new ulong[d];
        for (int i = 0; i < d; i++)
        {
            masks[i] = layout.Condition.Anticommutator && !members[i].InBorder ? 0 : ulong.MaxValue;
            foreach (int site in members[i].Sites)
                masks[i] |= 1UL << site;
        }

        for (int row = 0; row < size; row++)
        {
            int i = row < d ? row : row - d;
            int length = members[i].Sites.Length;
            members[i].Sites.CopyTo(sites);
            for (int column = row; column < size; column++, builder.EndRow())
            {
                int j = column < d ? column : column - d;
                if ((masks[i] & masks[j]) == 0)
                    continue;
                int[] right = members[j].Sites;
                for (int slot = 0; slot < right.Length; slot++)
                    sites[length + slot] = right[slot];
                double weight = Packed.Weight(row, column);
                foreach (
                    (int variable, int imaginary, double value) in expectation.Expand(
                        Variant(members[i]) * 16 + Variant(members[j]),
                        sites[..(length + right.Length)],
                        buffer
                    )
                )
                {
                    if (row < d && column >= d)
                    {
                        if (imaginary != 0)
                            builder.Add(variable + 1, -weight * imaginary * value);
                    }
                    else if (variable < 0)
                    {
                        builder.AddConstant(weight * value);
                    }
                    else
                        builder.Add(variable, weight * value);
                }

                if (variables.IsComplex)
                    builder.Merge(FermionOperator.Negligible);
            }
        }

        return new(size, builder.Build(), traceGroup, Centring(members, size));
    }

    private static int Variant(Member member) => (member.InBorder ? 8 : 0) + member.Multiplet;

    /// <summary>
    /// An operator that holds a†p ap is centred on the border operator that remains without that pair.
    /// </summary>
    private static int[] Centring(Member[] members, int size)
    {
        var centring = new int[size];
        Array.Fill(centring, -1);
        int border = Array.FindIndex(members, member => member.InBorder);
        for (int i = 0; i < border; i++)
        {
            int[] sites = members[i].Sites;
            int match = Array.IndexOf(sites, sites[0], 1);
            for (int b = border; b < members.Length && match > 0; b++)
            {
                if (sites.Length == 2 || members[b].Sites[0] == sites[3 - match])
                    centring[i] = b;
            }

            if (size > members.Length && centring[i] >= 0)
                centring[members.Length + i] = members.Length + centring[i];
        }

        return centring;
    }

    private FermionOperator BuildEntry(int variant, int[] sites)
    {
        bool leftBorder = (variant & 128) != 0;
        bool rightBorder = (variant & 8) != 0;
        int split = kind.PatternOf(leftBorder).Length;
        TensorOperator left = variables.Sites.Multiplets(kind.PatternOf(leftBorder), sites.AsSpan(0, split))[
            (variant >> 4) & 7
        ];
        TensorOperator right = variables.Sites.Multiplets(kind.PatternOf(rightBorder), sites.AsSpan(split))[
            variant & 7
        ];
        var entry = new FermionOperator();
        int m = kind.Spin.FirstProjection;
        foreach (double weight in kind.Spin.Weights(left.TwiceRank, right.TwiceRank))
        {
            FermionOperator adjoint = left[m].Adjoint();
            entry.AddProduct(weight, adjoint, right[m]);
            if (kind.Condition.Anticommutator && !leftBorder && !rightBorder)
                entry.AddProduct(weight, right[m], adjoint);
            m += 2;
        }

        return entry;
    }
}
