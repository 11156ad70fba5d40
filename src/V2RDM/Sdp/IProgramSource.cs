namespace V2RDM.Sdp;

/// <summary>A program that can be sized before it is built, and built in the form that a method needs.</summary>
/// <typeparam name="TForm">What is built. The solution hands it back, so that its variables can be read.</typeparam>
internal interface IProgramSource<out TForm>
    where TForm : IProgramForm
{
    ProgramShape Shape { get; }

    /// <summary>What a later program must know to judge a start that comes from this one.</summary>
    ProgramMark Mark { get; }

    /// <summary>Whether the boundary-point method should begin at a rough solution of the relaxation.</summary>
    bool StartsFromRelaxation { get; }

    /// <summary>Whether a start from that program has the same variables, in the same meaning.</summary>
    bool IsLike(ProgramMark other);

    /// <param name="structured">How many blocks of low dual rank, the largest first, are never to be formed.</param>
    /// <param name="basis">That of a state which is to go on; null for the first.</param>
    TForm Build(int structured, BasisState? basis);

    /// <summary>A far cheaper program whose bounds hold for this one; null if there is none.</summary>
    IProgramSource<TForm>? Relaxation();

    /// <summary>
    /// A program with the same optimum whose iterations cost more, but may be far fewer; null if there is none.
    /// </summary>
    IProgramSource<TForm>? Alternative();
}

/// <summary>A program that has been built.</summary>
internal interface IProgramForm
{
    /// <summary>What may change its basis during a run; null if nothing does.</summary>
    IChangeOfBasis? Basis { get; }

    /// <summary>Whether the run so far speaks for the <see cref="IProgramSource{TForm}.Alternative"/>.</summary>
    bool SuggestsAlternative { get; }

    /// <summary>In the present basis.</summary>
    SemidefiniteProgram Program();

    BasisState? SaveBasis();
}

/// <summary>A basis, in terms that only its program knows.</summary>
internal abstract record BasisState;

/// <summary>What tells one program from another, in terms that only programs of its kind know.</summary>
internal abstract record ProgramMark;
