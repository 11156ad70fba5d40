namespace V2RDM.Sdp;

/// <summary>An equivalent form of a program.</summary>
/// <param name="Program">The same constraints with a new objective.</param>
/// <param name="Rotation">For each block, the orthogonal R that takes its old value M to R M Rᵀ.</param>
internal sealed record BasisChange(SemidefiniteProgram Program, Func<int, Matrix> Rotation);

/// <summary>Offers equivalent forms of a program in which the blocks are more nearly diagonal.</summary>
internal interface IChangeOfBasis
{
    /// <summary>A better form, or null if the present one suits <paramref name="x"/> well enough.</summary>
    BasisChange? Improve(double[] x);
}
