using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>The dense blocks of a program in terms of its elements.</summary>
/// <param name="Elements">Those.</param>
/// <param name="EntriesOf">Makes the rows of the block with a number. Threads may call it at once.</param>
internal sealed record ElementForm(Elements Elements, Func<int, SparseRows> EntriesOf);

/// <summary>
/// Linear functions y = P x of the variables, in terms of which some blocks have far fewer entries than in terms of x.
/// Where there are none such, they are the variables themselves.
/// </summary>
internal sealed class Elements
{
    /// <summary>P and Pᵀ, unless they are the identity.</summary>
    private readonly (SparseRows ByElement, SparseRows ByVariable)? map;

    /// <summary>The variables themselves.</summary>
    public Elements(int variableCount)
    {
        Count = variableCount;
        VariableCount = variableCount;
    }

    /// <param name="rows">P, with no constants and no empty row.</param>
    /// <param name="variableCount">Its columns.</param>
    public Elements(SparseRows rows, int variableCount)
    {
        map = (rows, rows.Transposed(variableCount));
        Count = rows.Count;
        VariableCount = variableCount;
    }

    public int Count { get; }

    public int VariableCount { get; }

    /// <summary>P; null for the identity.</summary>
    public SparseRows? ByElement => map?.ByElement;

    /// <summary>Pᵀ; null for the identity.</summary>
    public SparseRows? ByVariable => map?.ByVariable;

    /// <summary>P x, which may be x itself.</summary>
    public double[] At(double[] x, WorkerTeam team) => ByElement?.Times(x, team) ?? x;

    /// <summary>Pᵀ g: a gradient by the elements as one by the variables, which may be g itself.</summary>
    public double[] ToVariables(double[] gradient, WorkerTeam team) => ByVariable?.Times(gradient, team) ?? gradient;
}
