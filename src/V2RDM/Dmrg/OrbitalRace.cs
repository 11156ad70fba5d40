namespace V2RDM.Dmrg;

/// <summary>
/// Runs DMRG on several chains of one problem, a sweep of each in turn, and drops those that fall behind. A run is
/// paused while it waits, so the one that is left has lost nothing.
/// </summary>
/// <param name="chains">The candidates.</param>
/// <param name="program">The path of chemps2.</param>
/// <param name="floor">An energy below the exact one, without the constant. Heights are measured from it.</param>
/// <param name="threads">For the one run that is not paused.</param>
internal sealed class OrbitalRace(Lazy<Chain>[] chains, string program, double floor, int threads) : IDisposable
{
    /// <summary>
    /// After each sweep, a run stays in while it is no more than so many times as high as the lowest. The first sweeps
    /// mostly show how good the start was, which favours orbitals that are split into full and empty ones.
    /// </summary>
    private static readonly double[] Allowances = [3, 3, 1.5, 1.3, 1.3, 1];

    private readonly Chemps2[] runs = [.. chains.Select(_ => new Chemps2())];
    private List<int> contenders = [.. Enumerable.Range(0, chains.Length)];
    private int round;
    private int? turn;
    private bool isStopped;

    /// <summary>All, also those that were dropped: each of their energies is a bound.</summary>
    public IReadOnlyList<Chemps2> Runs => runs;

    /// <summary>The run that has come lowest among those that are still in.</summary>
    public Chemps2 Leader => runs[contenders.MinBy(k => runs[k].Lowest ?? double.PositiveInfinity)];

    private bool IsDecided => contenders.Count == 1;

    public bool IsRunning => !isStopped && contenders.Exists(IsAble);

    /// <summary>Waits a moment for the run whose turn it is. True if that gave an energy.</summary>
    public bool Listen()
    {
        while (!IsDecided && !contenders.Exists(IsOwedSweep))
            Judge();
        int next = IsDecided ? contenders[0] : contenders.Find(IsOwedSweep);
        if (next != turn)
            GiveTurn(next);
        return runs[next].IsRunning && runs[next].Listen();
    }

    public void Stop()
    {
        Array.ForEach(runs, run => run.Stop());
        isStopped = true;
    }

    public void Dispose() => Array.ForEach(runs, run => run.Dispose());

    private bool IsAble(int k) => runs[k].IsRunning || !runs[k].HasBegun;

    private bool IsOwedSweep(int k) => IsAble(k) && runs[k].Sweeps.Count <= round;

    private void GiveTurn(int next)
    {
        if (turn is { } last)
            runs[last].Pause();
        turn = next;
        if (runs[next].HasBegun)
            runs[next].Resume();
        else
            runs[next].Start(program, chains[next].Value, threads);
    }

    private void Judge()
    {
        double Height(int k) => runs[k].IsRunning ? runs[k].Sweeps[round] - floor : double.PositiveInfinity;
        int best = contenders.MinBy(Height);
        bool StaysIn(int k) => k == best || Height(k) < Allowances[round] * Height(best);
        List<int> staying = contenders.FindAll(StaysIn);
        foreach (int dropped in contenders.Except(staying))
            runs[dropped].Stop();
        contenders = staying;
        round++;
    }
}
