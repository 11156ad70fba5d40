namespace V2RDM.Calculations;

/// <summary>A solver for the semidefinite program.</summary>
public enum Method
{
    /// <summary>The one estimated to be faster; the other takes over if it stalls.</summary>
    Auto,

    /// <summary>Hundreds of cheap iterations. The only one for large problems.</summary>
    BoundaryPoint,

    /// <summary>
    /// About twenty iterations for any accuracy, each with a dense matrix as wide as the 2-RDM is large.
    /// </summary>
    InteriorPoint,
}
