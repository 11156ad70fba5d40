using V2RDM.Calculations;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Representability;

namespace V2RDM.Formats;

/// <summary>
/// The proof of a lower bound as an archive of NumPy arrays, which <c>python -m v2rdm.verify</c> checks without
/// trusting this library. The manual has the identity and the format.
/// </summary>
public static class CertificateFile
{
    private const int Version = 1;

    /// <summary>
    /// Writes the operators whose squares prove <see cref="SolveResult.LowerBound"/>, all or nothing. They are over the
    /// orbitals of the result's <see cref="CalculationResult.Hamiltonian"/>, which <see cref="Fcidump"/> can write.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="result">Of a solve with <see cref="SolveOptions.Certificate"/>, whatever its status.</param>
    /// <exception cref="InputException">The result has no proof, or the file cannot be written.</exception>
    public static void Write(string path, SolveResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        RelaxedState state = result.State;
        if (!state.Spec.KeepsProof)
            throw new InputException($"This result has not kept its proof", $"solve with {Setting.Certificate}");
        if (state.Squares is not { } squares)
            throw new InputException($"The run ended before it had a bound to prove", $"give it more time");

        using var team = new WorkerTeam(state.Spec.Threads);
        void WriteArchive(Stream stream)
        {
            using var archive = new NpzWriter(stream);
            AddClaim(archive, state, squares.Spin.Solved);
            List<string> kinds = [];
            foreach (OperatorFamily family in squares.Families(team))
            {
                AddFamily(archive, kinds.Count, family);
                kinds.Add(Named<FamilyKind>.Of(family.Kind));
            }

            archive.Add("kinds", kinds, [kinds.Count]);
        }

        OutputFile.Write(path, WriteArchive);
    }

    private static void AddClaim(NpzWriter archive, RelaxedState state, Sector sector)
    {
        archive.Add("format", ["v2rdm-certificate"], shape: []);
        archive.Add("version", Version);
        archive.Add("orbitals", state.Hamiltonian.Orbitals);
        archive.Add("electrons", sector.Electrons);
        if (sector.Total is { } spin)
            archive.Add("twice_spin", spin.Twice);
        archive.Add("twice_ms", sector.Projection!.Value.Twice);
        archive.Add("lower_bound", state.LowerBound);
        archive.Add("tolerance", state.Spec.Tolerance);
    }

    private static void AddFamily(NpzWriter archive, int number, OperatorFamily family)
    {
        int terms = family.Terms.Count;
        var ladders = new short[terms * Term.MostLadders];
        var lowerings = new short[terms];
        var byTerm = new Matrix(terms, family.Count);
        foreach ((int at, (Term term, double[] coefficients)) in family.Terms.Index())
        {
            for (int place = 0; place < Term.MostLadders; place++)
                ladders[at * Term.MostLadders + place] = term[place];
            lowerings[at] = term.Lowerings;
            coefficients.CopyTo(byTerm.Row(at));
        }

        string Name(string array) => FormattableString.Invariant($"{array}_{number}");
        archive.Add(Name("ladders"), ladders, [terms, Term.MostLadders]);
        archive.Add(Name("lowerings"), lowerings, [terms]);
        archive.Add(Name("coefficients"), byTerm.Transposed.Copy().Data, [family.Count, terms]);
    }
}
