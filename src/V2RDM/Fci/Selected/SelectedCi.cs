using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Fci;

/// <summary>
/// Selected configuration interaction for one total spin. Unless one irrep is wanted, each starts from its lowest
/// configurations, and is dropped once it lies clearly above another. The energy is at all times the expectation value
/// of a state of exactly that spin.
/// </summary>
internal sealed class SelectedCi
{
    /// <summary>Each stage has about this many times the determinants of the last.</summary>
    public const int Growth = 4;

    /// <summary>The memory of a stage, for each determinant.</summary>
    public const double BytesPerDeterminant = 900;

    private const int FirstSize = 500;

    /// <summary>From this size on, only the lowest irrep grows.</summary>
    private const int LargestRivalry = 30_000;

    private readonly Action poll;
    private List<SelectedState> states;

    /// <summary>Solves the starting spaces, which is quick and cannot be interrupted.</summary>
    /// <param name="rules">The Hamiltonian, with its orbitals from the fullest to the emptiest.</param>
    /// <param name="electrons">Their number.</param>
    /// <param name="spin">The total spin.</param>
    /// <param name="scale">A typical excitation energy.</param>
    /// <param name="poll">Called now and then while it grows. It may throw, to end the work.</param>
    /// <param name="team">The threads.</param>
    public SelectedCi(SlaterRules rules, int electrons, HalfInteger spin, double scale, Action poll, WorkerTeam team)
    {
        this.poll = poll;
        var selection = new Selection(rules, new HeatBath(rules, team), poll, team);
        var starts = new StartingConfigurations(rules, electrons, spin);
        IEnumerable<IEnumerable<Configuration>> irreps = rules.Wanted is { } one
            ? [starts.In(one)]
            : starts.NearFermiLevel;
        states = [.. irreps.Select(start => new SelectedState(rules, selection, spin, scale, team).From(start))];
    }

    /// <summary>The lowest state so far.</summary>
    public SelectedState Best => states.MinBy(state => state.Energy)!;

    /// <summary>The determinants that the next stage aims for, unless it is given fewer.</summary>
    public int NextSize { get; private set; } = FirstSize;

    public bool IsComplete => states.TrueForAll(state => state.IsComplete);

    /// <summary>Whether there is more than one irrep left.</summary>
    public bool HasRivals => states.Count > 1;

    /// <summary>One stage.</summary>
    /// <exception cref="OperationCanceledException">From the poll. <see cref="Best"/> still holds.</exception>
    public void Grow(int size)
    {
        foreach (SelectedState state in states.Where(state => !state.IsComplete))
            state.Grow(size, poll);
        NextSize = (int)Math.Min((long)Growth * size, int.MaxValue / 2);

        // A rival stays while twice its last gain would put it first. Small spaces are cheap, and say little.
        SelectedState best = Best;
        bool Stays(SelectedState state) =>
            size <= FirstSize * Growth || state.Energy - 2 * state.LastGain < best.Energy - best.LastGain;
        states = states.FindAll(state => state == best || (size < LargestRivalry && Stays(state)));
    }
}
