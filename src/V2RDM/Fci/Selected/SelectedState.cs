using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Fci;

/// <summary>The lowest state of one spin and irrep in a space that grows in stages.</summary>
/// <param name="rules">The Hamiltonian.</param>
/// <param name="selection">Ranks what lies outside.</param>
/// <param name="spin">The total spin.</param>
/// <param name="scale">A typical excitation energy.</param>
/// <param name="team">The threads.</param>
internal sealed class SelectedState(
    SlaterRules rules,
    Selection selection,
    HalfInteger spin,
    double scale,
    WorkerTeam team
)
{
    /// <summary>The vectors that Davidson's method keeps.</summary>
    private const int Capacity = 8;

    /// <summary>The determinants that it starts with, if it is given so many.</summary>
    private const int StartingSize = 60;

    /// <summary>A stage is solved until an iteration gains less than this share of what the stage has.</summary>
    private const double SettledShare = 0.02;

    /// <summary>
    /// A space of up to so many determinants is solved in full, from a start that leaves no state out.
    /// </summary>
    private const int SmallSpace = 2000;

    /// <summary>
    /// The terms of H ψ that a ranking should look at, for each determinant of the space that it leads to.
    /// </summary>
    private const double TermsPerDeterminant = 3;

    private double threshold = 1e-3 * scale;

    public SelectedSpace Space { get; } = new(rules, spin);

    /// <summary>The expectation value of <see cref="Vector"/>, without the constant.</summary>
    public double Energy { get; private set; } = double.PositiveInfinity;

    /// <summary>A unit vector of spin S over the first determinants of the space.</summary>
    public double[] Vector { get; private set; } = [];

    /// <summary>What the last stage has lowered the energy by.</summary>
    public double LastGain { get; private set; } = double.PositiveInfinity;

    /// <summary>Whether H leads nowhere outside the space, and the state is solved in full.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>Takes the first of some configurations, and solves. That is quick, and cannot be interrupted.</summary>
    /// <returns>This state.</returns>
    public SelectedState From(IEnumerable<Configuration> configurations)
    {
        foreach (Configuration configuration in configurations.TakeWhile(_ => Space.Count < StartingSize))
            Space.Add(configuration);
        Solve(inFull: true, poll: () => { });
        return this;
    }

    /// <summary>Adds the best configurations until there are about so many determinants, and solves.</summary>
    /// <exception cref="OperationCanceledException">From the poll. The state is then the best so far.</exception>
    public void Grow(int size, Action poll)
    {
        Prospect[] prospects = Rank(size);
        foreach (Prospect prospect in prospects)
        {
            if (Space.Count >= size)
                break;
            Space.Add(prospect.Configuration);
        }

        Solve(inFull: prospects.Length == 0, poll);
        IsComplete = prospects.Length == 0;
    }

    /// <summary>Finds the lowest state of the space as it is.</summary>
    public void Solve(bool inFull, Action poll)
    {
        bool isSmall = Space.Count <= SmallSpace;
        var sigma = new SelectedSigma(Space.Determinants, rules, poll, team);
        double[] diagonal = [.. Space.MeanEnergies];
        var davidson = new Davidson(
            sigma.Multiply,
            diagonal,
            vector => Space.Project(vector, team),
            isSmall ? 3 * Capacity : Capacity,
            team
        )
        {
            Guess = isSmall ? null : Vector,
            KeepsSubspace = true,
        };
        double before = Energy;
        double previous = double.PositiveInfinity;
        Status? Judge(double value, double residual)
        {
            bool settled = !inFull && !isSmall && previous - value < SettledShare * (before - value);
            previous = value;
            return settled || residual < 1e-6 * scale ? Status.Converged : null;
        }

        try
        {
            davidson.Run(scale, Judge);
        }
        finally
        {
            if (davidson.Value < Energy)
            {
                Energy = davidson.Value;
                Vector = davidson.Vector;
            }

            LastGain = before - Energy;
        }
    }

    private Prospect[] Rank(int size)
    {
        double wanted = TermsPerDeterminant * size;
        while (true)
        {
            Prospect[] prospects = selection.Rank(
                Space,
                Vector,
                Energy,
                threshold,
                mostTerms: (long)(3 * wanted) + 1_000_000
            );
            bool enough =
                prospects.Sum(prospect => (long)prospect.Size) >= 2L * (size - Space.Count)
                && 4 * selection.Terms > wanted;
            if (enough || threshold < 1e-11 * scale)
            {
                // The next stage is some times as large, and its terms grow about as the threshold falls.
                threshold *= Math.Clamp(Math.Pow(selection.Terms / (SelectedCi.Growth * wanted), 0.7), 0.1, 2);
                return prospects;
            }

            threshold /= 3;
        }
    }
}
