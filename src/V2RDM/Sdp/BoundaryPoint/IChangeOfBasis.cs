using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>Offers equivalent forms of a program in which the blocks are more nearly diagonal.</summary>
internal interface IChangeOfBasis
{
    /// <summary>
    /// A program with the same constraints and a new objective, and for each block the orthogonal R that takes its
    /// old value M to R M Rᵀ; or null if the present form suits <paramref name="x"/> well enough.
    /// </summary>
    (SemidefiniteProgram Program, Func<int, Matrix> Rotation)? Improve(double[] x);
}
