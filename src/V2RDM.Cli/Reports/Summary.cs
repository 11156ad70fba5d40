using V2RDM.Calculations;
using static System.FormattableString;

namespace V2RDM.Cli;

/// <summary>The readable report of one run.</summary>
internal sealed class Summary(RunRecord run, Terminal terminal)
{
    /// <summary>A phase with less than this share of the time is not named.</summary>
    private const double LeastShare = 0.005;

    public void Print()
    {
        string orbitals = run.OptimizedOrbitals ? "optimised orbitals" : "orbitals";
        string places = Invariant($"in {run.Problem?.Orbitals} {orbitals}");
        if (run.Lattice is { } lattice && run.Orbitals is null)
            places = Invariant($"on {lattice.Sites} sites");
        Line("Input", $"{Terminal.Plain(run.Input)} ({Terminal.Plain(run.Description ?? "")})");
        Line("Problem", Invariant($"{run.Problem?.Electrons} electrons {places}"));
        if (run.Outcome is not null)
            PrintState(run.Outcome);
        if (run.Size is not null)
            PrintSize(run.Size);
        if (run.Outcome is { } outcome)
        {
            PrintEffort(outcome);
            Line("", "");
            PrintEnergies(outcome);
            if (run.Refinement is { } refinement)
                PrintRefinement(outcome, refinement);
            if (run.Correlation is { } correlation)
                PrintCorrelation(correlation);
            Line("", "");
            if (run.Observables is not null)
                new LatticeReport(run, terminal).Print();
            Format.Occupations(terminal, outcome.NaturalOccupations);
        }
        else if (run.Size is { } size)
        {
            Line("Method", Names.Of(size.Method) + (run.Correlation is { } then ? $", then {then.Name}" : ""));
            if (run.Refinement?.InnerOrbitals is { } inner)
                Line("Refinement", Invariant($"by FCI in up to {inner} orbitals"));
            Line("Estimated memory", Invariant($"{size.MemoryMebibytes:F0} MiB"));
            if (size.TypicalTime is { } time)
                Line("Typical time", $"{Format.Duration(time)}, give or take a factor of three");
        }

        if (run.Saved is { } saved)
            Line("Saved", Terminal.Plain(saved));
        if (run.Certificate is { } certificate)
            Line("Certificate", Terminal.Plain(certificate));
        if (run.SavedFcidump is { } integrals)
            Line("Integrals", Terminal.Plain(integrals));
        if (run.Bracket is { } bracket)
        {
            Line("", "");
            string caveat = run.OptimizedOrbitals ? ", for the final orbitals only" : "";
            if (run.Correlation is not null)
                caveat += ", within the active space";
            terminal.Say($"{BracketText.Sentence(bracket, run.Units)}{caveat}.");
        }

        if (run.Sdpa is { } sdpa)
            Line("SDPA file", Invariant($"{Terminal.Plain(sdpa.Path)} (energy = its optimum + {sdpa.Constant:R})"));
    }

    private void Line(string name, string value, Emphasis emphasis = Emphasis.None) =>
        Format.Line(terminal, name, value, emphasis);

    private void Energy(string name, string value, string note = "", Emphasis emphasis = Emphasis.None)
    {
        if (value != "")
            Line(name, run.Units.After($"{value, 17}") + note, emphasis);
    }

    private void PrintState(Outcome outcome)
    {
        string projection = outcome.Ms is { } m ? $"M = {m}" : "any M";
        string square = "";
        if (outcome.SpinSquared is { } s)
            square = $", <S^2> = {Format.Fixed(s, 6)}";
        if (outcome.JSquared is { } j)
            square = $", <J^2> = {Format.Fixed(j, 6)}";
        Line("State", $"{run.State}, {projection}{square}");
        if (run.SpinNotice is { } notice)
            Line("", notice);
    }

    private void PrintSize(SdpSize size)
    {
        static string WithCount(KeyValuePair<int, int> side) =>
            side.Value > 1 ? Invariant($"{side.Key} (x{side.Value})") : Invariant($"{side.Key}");
        string spin = Names.Of(size.SpinConditions);
        Line("Conditions", Invariant($"{run.Conditions}, {spin} spin conditions, {size.Variables} variables"));
        foreach ((string condition, IReadOnlyList<int> sides) in size.Blocks)
            Line($"Blocks of {condition}", string.Join(", ", sides.CountBy(side => side).Select(WithCount)));
    }

    private void PrintEffort(Outcome outcome)
    {
        string method = Names.Of(run.Size?.Method) ?? Invariant($"fci, {outcome.Determinants} determinants");
        Line("Method", Invariant($"{method}, {outcome.Iterations} iterations, {outcome.Seconds:F2} s"));
        if (outcome.PhaseSeconds is { } phases)
        {
            string Share(KeyValuePair<Phase, double> phase) =>
                Invariant($"{Names.Of(phase.Key).Replace('-', ' ')} {100 * phase.Value / outcome.Seconds:F0} %");
            Line(
                "Time",
                string.Join(", ", phases.Where(phase => phase.Value >= LeastShare * outcome.Seconds).Select(Share))
            );
        }

        string stopped = $"NOT CONVERGED ({Names.Of(outcome.Status)}): the energy below is only where the run stopped";
        if (outcome.Status == Status.Converged)
            Line("Status", "converged");
        else
            Line("Status", stopped, Emphasis.Alarm);
    }

    private void PrintEnergies(Outcome outcome)
    {
        double? constant = run.Problem?.ConstantEnergy;
        string energyNote = outcome.Status == Status.Converged ? "" : "  (not converged)";
        string boundNote = run.OptimizedOrbitals ? "  (for the final orbitals only)" : "";
        if (run.Correlation is not null)
            boundNote = run.OptimizedOrbitals ? "  (for the final active space only)" : "  (for the active space only)";
        if (run.Lattice is null)
        {
            PrintDeterminants(outcome);
            Energy("Constant energy", Format.Fixed(constant, 9));
            Energy("Electronic energy", Format.Fixed(outcome.Energy - constant, 9));
        }

        Energy(
            run.Correlation is null ? "Total energy" : "Active-space energy",
            Format.Fixed(outcome.Energy, 9),
            energyNote,
            Emphasis.Strong
        );
        Energy("Energy per site", Format.Fixed(outcome.Energy / run.Lattice?.Sites, 9), energyNote);
        Energy("Certified bound", Format.Bound(outcome.LowerBound, 9), boundNote);
        Energy("Bound per site", Format.Bound(outcome.LowerBound / run.Lattice?.Sites, 9));
        if (run.Bracket is { } bracket)
            PrintUpperBound(bracket);
        if (run.Fci is { } exact)
            PrintComparison(outcome, exact);
    }

    private void PrintRefinement(Outcome outcome, Refinement refinement)
    {
        Line("", "");
        if (refinement.Energy is not { } refined)
        {
            Line("Refinement", "NOT ADDED, as the warning says", Emphasis.Alarm);
            return;
        }

        bool isExact = refinement.InnerOrbitals == run.Problem?.Orbitals;
        string space = Invariant($"  (by FCI in {(isExact ? "all " : "")}{refinement.InnerOrbitals} orbitals)");
        Energy("Refinement", Format.Fixed(refined - outcome.Energy, 9), space);
        Energy("Refined energy", Format.Fixed(refined, 9), "  (an estimate, no bound)", Emphasis.Strong);
        if (!isExact)
            Energy("Spread", Format.Fixed(refinement.Spread, 9), "  (a guide; the error can be larger)");
    }

    private void PrintCorrelation(DynamicCorrelation correlation)
    {
        Line("", "");
        if (correlation.Refusal is not null)
        {
            Line(correlation.Name, "NOT ADDED, as the warning says", Emphasis.Alarm);
            return;
        }

        Energy($"{correlation.Name} correlation", Format.Fixed(correlation.Energy, 9));
        Energy(
            "Correlated energy",
            Format.Fixed(run.CorrelatedEnergy, 9),
            "  (an estimate, no bound)",
            Emphasis.Strong
        );
        if (DynamicCorrelation.NeedsAdvice(run))
            Line("", DynamicCorrelation.Advice);
    }

    private void PrintDeterminants(Outcome outcome)
    {
        // Optimised orbitals are no longer those of the SCF, and an atomic shell never had one.
        string Advice(string text) => run.OptimizedOrbitals || outcome.JSquared is not null ? "" : $"  ({text})";

        string lowest = Format.Fixed(outcome.DeterminantEnergy, 9);
        bool isPaired = (run.Spin ?? outcome.Ms)?.Twice == 0;
        if (isPaired && outcome.ClosedShellEnergy > outcome.DeterminantEnergy + 1e-9)
        {
            Energy("Low determinant", lowest, "  (open shell)");
            Energy("Closed shell", Format.Fixed(outcome.ClosedShellEnergy, 9), Advice("compare with your RHF energy"));
        }
        else
        {
            Energy("Low determinant", lowest, Advice("compare with your SCF energy"));
        }
    }

    private void PrintUpperBound(Bracket bracket)
    {
        string note = bracket.Method switch
        {
            UpperBoundMethod.Fci => Invariant($"FCI, {bracket.Determinants} determinants"),
            UpperBoundMethod.Dmrg => Invariant($"DMRG, {bracket.States} states"),
            _ => Invariant($"selected CI, {bracket.Determinants} determinants"),
        };
        Energy("Upper bound", Format.Ceiling(bracket.Upper, 9), $"  ({note})");
    }

    private void PrintComparison(Outcome outcome, FciCheck exact)
    {
        Energy("FCI energy", Format.Fixed(exact.Energy, 9));
        if (exact.Status != Status.Converged)
            Line("FCI", $"NOT CONVERGED ({Names.Of(exact.Status)})", Emphasis.Alarm);
        if (Comparisons.Error(run) is not { } error)
            return;
        string size = run.Units.AfterSmall($"{run.Units.Small(error, 9, Format.Fixed), 17}");
        Line("Error against FCI", $"{size} ({Order(outcome, exact.Energy!.Value, run.Tolerance)})");
        if (Comparisons.CorrelationShare(run) is { } share)
            Line("Correlation energy", $"{Format.Fixed(100 * share, 2), 17} % of FCI's");
    }

    /// <summary>The order of the three numbers. Each relation that it states has been checked.</summary>
    private static string Order(Outcome outcome, double exact, double tolerance)
    {
        const double FciRounding = 1e-9;
        if (outcome.LowerBound > exact + FciRounding)
            return "FCI lies BELOW the bound";
        if (outcome.LowerBound <= outcome.Energy && outcome.Energy <= exact)
            return "bound <= v2RDM <= FCI";
        if (outcome.Energy > exact + tolerance)
            return "bound <= FCI, but v2RDM lies ABOVE FCI";
        if (outcome.Energy < outcome.LowerBound - tolerance)
            return "bound <= FCI, but v2RDM lies BELOW the bound";
        return "bound <= v2RDM <= FCI, within the tolerance";
    }
}
