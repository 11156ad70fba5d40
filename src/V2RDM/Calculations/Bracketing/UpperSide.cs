using System.Diagnostics.CodeAnalysis;
using V2RDM.Dmrg;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Calculations;

/// <summary>
/// The upper side of a bracket. FCI gives it where that is cheap or the only way. Otherwise a selected CI starts, and
/// if its progress shows that it will leave much of the width, DMRG gets its chance to overtake it.
/// </summary>
/// <param name="rough">A v2RDM result, for its Hamiltonian and its natural orbitals.</param>
/// <param name="spec">What is asked for.</param>
/// <param name="budget">The time.</param>
/// <param name="team">The threads.</param>
internal sealed class UpperSide(Outcome<RelaxedState> rough, BracketSpec spec, Budget budget, WorkerTeam team)
{
    /// <summary>A stage is worth its time if it is likely to take this share off the width.</summary>
    public const double WorthwhileShare = 0.02;

    /// <summary>Selected CI is the weak side while its further stages would take this share off the width.</summary>
    private const double WeakShare = 0.05;

    /// <summary>It wants all of the time if so many stages like the next would take off the whole width.</summary>
    private const double StagesAhead = 4;

    private readonly BracketSettings shares = spec.Shares;
    private readonly string? program = Chemps2.Find(spec.DmrgProgram);
    private readonly List<IUpperMethod> methods = [];
    private SelectedSide? selected;

    /// <summary>The lowest of all methods; null if none has finished anything.</summary>
    public UpperBound? Bound =>
        methods.Select(method => method.Bound).OfType<UpperBound>().MinBy(bound => bound.Energy);

    /// <summary>What more time is likely to take off the bound; infinite if the method has yet to start.</summary>
    public double LikelyGain => Bound is null ? double.PositiveInfinity : selected?.LikelyGain ?? 0;

    public List<Remark> Remarks { get; } = [];

    private UpperProblem Problem => field ??= new(rough, () => Bound, budget.Progress);

    private bool MayUseDmrg =>
        spec.Upper is UpperBoundChoice.Auto or UpperBoundChoice.Dmrg && Chemps2.Takes(Problem.Hamiltonian);

    [MemberNotNullWhen(true, nameof(program))]
    private bool HasDmrg => MayUseDmrg && program is not null;

    /// <summary>Refuses, before anything is calculated, a problem for which there can be no upper bound.</summary>
    public static void Require(Hamiltonian hamiltonian, BracketSpec spec)
    {
        FormattableString real = $"a spin-free Hamiltonian in real restricted orbitals";
        FormattableString install =
            $"install chemps2 (Debian's or conda-forge's) on PATH, or name it in {Chemps2.Variable}";
        bool hasProgram = Chemps2.Find(spec.DmrgProgram) is not null;
        switch (spec.Upper)
        {
            case UpperBoundChoice.Fci:
                spec.Fci.Plan(hamiltonian);
                return;
            case UpperBoundChoice.SelectedCi when !SelectedSide.Takes(hamiltonian):
                throw new InputException(
                    $"Selected CI needs {real}, up to {SelectedSide.MostOrbitals}",
                    $"leave out {Setting.Upper}"
                );
            case UpperBoundChoice.Dmrg when !hasProgram:
                throw new InputException($"DMRG needs the program chemps2, which was not found", install);
            case UpperBoundChoice.Dmrg when !Chemps2.Takes(hamiltonian):
                throw new InputException(
                    $"DMRG needs {real}: at least four, with two electrons and two holes",
                    $"leave out {Setting.Upper}"
                );
        }

        if (SelectedSide.Takes(hamiltonian) || (hasProgram && Chemps2.Takes(hamiltonian)) || spec.Fci.Fits(hamiltonian))
            return;
        FormattableString fewer =
            $"use fewer orbitals ({Setting.Frozen}, {Setting.Active}), or leave out {Setting.Bracket}";
        throw new InputException(
            $"A bracket needs FCI, which does not fit here, or {real}: up to {SelectedSide.MostOrbitals} for selected CI, and any number for DMRG",
            Chemps2.Takes(hamiltonian) ? install : fewer
        );
    }

    /// <summary>Finds a first bound, unless only DMRG is to give one.</summary>
    public void Start()
    {
        var exact = new ExactSide(Problem.Hamiltonian, spec.Fci, budget, team);
        bool hasOtherWay = SelectedSide.Takes(Problem.Hamiltonian) || HasDmrg;
        bool IsCheap() =>
            exact.TypicalSeconds(Problem.Spin) < shares.CheapFciShare * budget.Left
            && spec.Fci.Fits(Problem.Hamiltonian);
        if (spec.Upper == UpperBoundChoice.Fci || (spec.Upper == UpperBoundChoice.Auto && (!hasOtherWay || IsCheap())))
        {
            methods.Add(exact);
            exact.Improve(budget.Deadline(shares.FciShare), rough.State.LowerBound);
        }

        if (exact.Bound is null && spec.Upper is UpperBoundChoice.Auto or UpperBoundChoice.SelectedCi)
            StartSelected();
    }

    /// <summary>Shows, within a share of the time that is left, how much the upper side has to gain.</summary>
    public void Probe(double share, double lowerBound) => selected?.Improve(budget.Deadline(share), lowerBound);

    /// <summary>
    /// Its share of the time that is left. Most of the width is the error of DQG, unless it still falls fast.
    /// </summary>
    public double WantedShare(double width)
    {
        if (LikelyGain == 0)
            return 0;
        if (HasDmrg || width <= 0)
            return shares.LeastUpperShare;
        return Math.Clamp(StagesAhead * LikelyGain / width, shares.LeastUpperShare, shares.MostUpperShare);
    }

    /// <summary>Narrows the bracket within the time that is left.</summary>
    public void Finish(double lowerBound)
    {
        if (HasDmrg && selected is { IsClosingIn: true })
            selected.Improve(budget.Deadline(shares.HeadStart), lowerBound);
        if (HasDmrg && IsWeak(lowerBound) && RunDmrg(program, lowerBound))
            return;
        if (Bound is null && spec.Upper == UpperBoundChoice.Dmrg)
            StartSelected();
        selected?.Improve(budget.Deadline(1), lowerBound);

        if (Bound is null)
            Remarks.Add(new($"there is no upper bound, since no method finished; give a longer {Setting.TimeLimit}."));
        else if (MayUseDmrg && program is null && IsWeak(lowerBound) && !budget.Cancellation.IsCancellationRequested)
            Remarks.Add(Advice);
    }

    private static Remark Advice =>
        new(
            $"selected CI is the weak side of this bracket",
            $"with the program chemps2 installed, DMRG would as a rule remove most of its share of the width"
        );

    private bool IsWeak(double lowerBound)
    {
        if (Bound is null)
            return true;
        double width = Bound.Energy - lowerBound;

        // Stronger conditions as a rule leave less than they gain, so a greater width shows a selected CI that is
        // stuck.
        double strengthening = lowerBound - rough.State.LowerBound;
        bool isStuck = strengthening > 0 && width > strengthening && LikelyGain > 0;
        return isStuck || selected?.LikelyError > WeakShare * width;
    }

    private void StartSelected()
    {
        if (!SelectedSide.Takes(Problem.Hamiltonian))
            return;
        selected = new(Problem, spec.Lower.UseSymmetry, budget, team);
        methods.Add(selected);
    }

    /// <summary>Whether it has left selected CI nothing to gain.</summary>
    private bool RunDmrg(string path, double lowerBound)
    {
        using var dmrg = new DmrgSide(Problem, path, budget, team);
        methods.Add(dmrg);
        double rival = selected is null ? double.PositiveInfinity : selected.Bound.Energy - 1.5 * selected.LikelyGain;
        dmrg.Improve(budget.Deadline(shares.DmrgTrialShare), lowerBound);
        if (selected is null || dmrg.Bound?.Energy - dmrg.LikelyGain < rival)
            dmrg.Improve(budget.Deadline(1), lowerBound);
        dmrg.Stop();
        if (dmrg.Trouble is { } trouble)
            Remarks.Add(trouble);
        return dmrg.Bound?.Energy < rival;
    }
}
