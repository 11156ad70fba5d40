namespace V2RDM.Sdp;

/// <summary>The whole dual solution behind a bound.</summary>
/// <param name="Form">The program that it is of, which may be a relaxation of the one that was asked for.</param>
/// <param name="Basis">The basis that this had at the time.</param>
/// <param name="Dense">The duals of its dense blocks.</param>
/// <param name="Factors">For each structured block, R with Z = R Rᵀ.</param>
internal sealed record Proof(IProgramForm Form, BasisState? Basis, DualPoint Dense, Matrix[] Factors);

/// <summary>Keeps the proof of the best bound, for a caller who wants more than the number.</summary>
internal sealed class ProofKeeper
{
    /// <summary>The form that is being solved. Whoever builds one sets this.</summary>
    public IProgramForm? Form { get; set; }

    /// <summary>Null until there is a bound.</summary>
    public Proof? Best { get; private set; }

    /// <param name="dense">It is copied, so it may lie in scratch memory.</param>
    /// <param name="factors">See <see cref="Proof.Factors"/>.</param>
    public void Keep(DualPoint dense, Matrix[] factors) =>
        Best = new(Form!, Form!.SaveBasis(), dense with { Dual = [.. dense.Dual] }, factors);
}
