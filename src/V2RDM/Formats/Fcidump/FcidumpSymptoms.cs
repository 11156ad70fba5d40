using System.Runtime.InteropServices;
using V2RDM.Hamiltonians;

namespace V2RDM.Formats;

/// <summary>
/// Signs that a well-formed file does not hold what an FCIDUMP should. Each must show in every pair of orbitals, so
/// that the interactions of a lattice model, which need not be those of a Coulomb potential, raise no alarm.
/// </summary>
internal sealed class FcidumpSymptoms
{
    private const double Negligible = 1e-9;

    private readonly FcidumpLayout layout;
    private readonly bool[] isListed;

    /// <summary>(pp|qq), (pq|qp) and (pq|pq) as listed, at [p, q] with p ≥ q.</summary>
    private readonly Matrix coulomb;
    private readonly Matrix exchange;
    private readonly Matrix repeated;

    public FcidumpSymptoms(List<FcidumpRecord> records, FcidumpLayout layout)
    {
        this.layout = layout;
        isListed = new bool[layout.FileIndices + 1];
        coulomb = new Matrix(layout.Size, layout.Size);
        exchange = new Matrix(layout.Size, layout.Size);
        repeated = new Matrix(layout.Size, layout.Size);
        foreach (ref readonly FcidumpRecord record in CollectionsMarshal.AsSpan(records))
            Note(record);
    }

    /// <summary>The orbitals, from 1, that no record names.</summary>
    public int[] Unlisted => [.. Enumerable.Range(1, layout.FileIndices).Where(index => !isListed[index])];

    /// <summary>
    /// Whether every (pq|pq) is above its (pp|qq). The exchange integral is the smaller of the two, so the first must
    /// then be the Coulomb integral ⟨pq|pq⟩.
    /// </summary>
    public bool HasOtherOrder
    {
        get
        {
            double Smaller((int P, int Q) pair) => Math.Max(coulomb[pair.P, pair.Q], exchange[pair.P, pair.Q]);
            bool IsReversed((int P, int Q) pair) => repeated[pair.P, pair.Q] > Smaller(pair) + Negligible;
            bool Attracts((int P, int Q) pair) => coulomb[pair.P, pair.Q] < -Negligible;

            // Two charge clouds repel each other no more than they do themselves, where the file tells that.
            bool IsTooStrong((int P, int Q) pair) =>
                coulomb[pair.P, pair.P] * coulomb[pair.Q, pair.Q] is var product and not 0
                && Math.Pow(repeated[pair.P, pair.Q], 2) > product + Negligible;

            bool couldBeCoulomb = !Pairs.Any(Attracts) && !Pairs.Any(IsTooStrong);
            return couldBeCoulomb && Pairs.All(IsReversed) && Pairs.Any(pair => Smaller(pair) > Negligible);
        }
    }

    /// <summary>Whether (pp|qq) = −(pq|qp) throughout each spin, as it is for (pq|rs) − (ps|rq).</summary>
    public bool IsAntisymmetrised
    {
        get
        {
            bool Cancels((int P, int Q) pair) =>
                Math.Abs(coulomb[pair.P, pair.Q] + exchange[pair.P, pair.Q]) < IntegralArrays.Agreement;

            bool interacts = Pairs.Any(pair => Math.Abs(coulomb[pair.P, pair.Q]) > 100 * IntegralArrays.Agreement);
            bool repelsItself = Enumerable.Range(0, layout.Size).Any(p => Math.Abs(coulomb[p, p]) > Negligible);
            return interacts && !repelsItself && Pairs.All(Cancels);
        }
    }

    /// <summary>The pairs p > q that may be of one spin.</summary>
    private IEnumerable<(int P, int Q)> Pairs
    {
        get
        {
            int step = layout.Kind == OrbitalKind.Unrestricted ? 2 : 1;
            for (int p = 0; p < layout.Size; p++)
            {
                for (int q = p - step; q >= 0; q -= step)
                    yield return (p, q);
            }
        }
    }

    private void Note(in FcidumpRecord record)
    {
        isListed[record.I] = true;
        isListed[record.J] = true;
        isListed[record.K] = true;
        isListed[record.L] = true;
        if (!record.IsTwoBody)
            return;

        (int p, int q, int r, int s) = layout.Indices(record);
        if (p == q && r == s)
            coulomb[Math.Max(p, r), Math.Min(p, r)] = record.Real;
        else if (p == s && q == r)
            exchange[Math.Max(p, q), Math.Min(p, q)] = record.Real;
        else if (p == r && q == s)
            repeated[Math.Max(p, q), Math.Min(p, q)] = record.Real;
    }
}
