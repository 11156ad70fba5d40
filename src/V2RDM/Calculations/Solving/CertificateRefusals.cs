using V2RDM.Hamiltonians;
using V2RDM.Representability;

namespace V2RDM.Calculations;

/// <summary>What no certificate can be written for. It is refused before anything is solved.</summary>
internal static class CertificateRefusals
{
    /// <summary>
    /// The verifier holds dense tensors of four or of six indices, which take over a gigabyte at these sizes.
    /// </summary>
    private const int MostOrbitals = 64;
    private const int MostOrbitalsOfThreeParticles = 14;

    private const double MostBytesOfLattice = 2e9;

    private static FormattableString Without => $"leave out {Setting.Certificate}";

    /// <exception cref="InputException">The proof of this problem cannot be written.</exception>
    public static void Check(Hamiltonian hamiltonian, SolveSpec spec)
    {
        if (!hamiltonian.HasRealRestrictedOrbitals || hamiltonian.Origin.ShellMomentum is not null)
            throw new InputException(
                $"A certificate needs real restricted orbitals and a spin-free Hamiltonian",
                Without
            );
        if (spec.Sector.Irrep is not null)
            throw new InputException(
                $"A certificate cannot prove the bound of an irrep",
                $"{Without} or {Setting.Irrep}"
            );
        if (spec.Conditions.Order > 3)
            throw new InputException($"A certificate cannot hold the 4-RDM of {spec.Conditions}", $"{Without} or +D4");
        int most = spec.Conditions.Order == 3 ? MostOrbitalsOfThreeParticles : MostOrbitals;
        if (hamiltonian.Orbitals > most)
        {
            throw new InputException(
                $"A certificate of {spec.Conditions} in {hamiltonian.Orbitals} orbitals is too large to check",
                $"use up to {most}, or {Without}"
            );
        }
    }

    /// <summary>Over the sites, the operators of a lattice in plane waves have every term.</summary>
    /// <exception cref="InputException">That would make its file too large.</exception>
    public static void CheckLattice(PreparedProblem problem)
    {
        if (problem.Waves is not { } waves)
            return;
        double Terms(BlockLayout layout) => Math.Pow(waves.Count, layout.Condition.Pattern.Length) * 2;
        (BlockLayout[] structured, BlockLayout[] dense) = problem.Plan.Divide(problem.Costs.StructuredBlocks);
        double numbers = dense.Sum(layout => layout.Members.Length * Terms(layout));
        numbers += structured.Sum(layout => problem.Spec.Solver.Trackers.FirstRankLimit * Terms(layout));

        // Each image under the point group has a real and an imaginary part.
        double bytes = 2 * waves.PointGroup.Length * numbers * sizeof(double);
        if (bytes > MostBytesOfLattice)
        {
            throw new InputException(
                $"The certificate of this lattice would take {MemoryBudget.Describe(bytes)}, which is too large to check",
                $"use fewer sites, or {Without}"
            );
        }
    }
}
