using System.Diagnostics;
using Spectre.Console;
using V2RDM.Calculations;
using V2RDM.Engine;

namespace V2RDM.Cli;

/// <summary>Progress on standard error: one live line on a screen, and plain lines, ever rarer, in a log.</summary>
internal sealed class ProgressDisplay(Terminal terminal, bool quiet, bool keepHistory)
{
    /// <summary>Every iteration of the first calculation, if they are kept.</summary>
    public List<Iterate> History { get; } = [];

    /// <summary>Runs a calculation, and passes on its warnings once the live line has gone.</summary>
    public T Watch<T>(string label, Func<IProgress<Iterate>, CancellationToken, T> work)
        where T : CalculationResult
    {
        T result = Show(label, work);
        foreach (Remark remark in Reported.Warnings(result))
            terminal.Warn($"{label}: {Flags.Spell(remark)}");
        return result;
    }

    /// <summary>The same for one that has no warnings.</summary>
    public T Show<T>(string label, Func<IProgress<Iterate>, CancellationToken, T> work)
    {
        T Run(Action<string>? show, Func<double, double> interval)
        {
            var watcher = new Watcher(label, show, interval, keepHistory && History.Count == 0 ? History : null);
            return terminal.Interruptible(cancellation => work(watcher, cancellation));
        }

        // The spinner takes some columns, and a line that wraps would jump about.
        string Fitted(string line) => Markup.Escape(Wrapping.Shortened(line, terminal.Columns - 4));
        T RunLive(StatusContext context) => Run(line => context.Status(Fitted(line)), _ => 0.1);

        if (quiet)
            return Run(null, _ => 0);
        if (!terminal.ErrorIsScreen)
            return Run(terminal.Error.WriteLine, elapsed => Math.Clamp(elapsed / 2, 2, 60));
        return terminal.Rich(forError: true).Status().Start(Fitted(label), RunLive);
    }

    private sealed class Watcher(
        string label,
        Action<string>? show,
        Func<double, double> interval,
        List<Iterate>? history
    ) : IProgress<Iterate>
    {
        private readonly Stopwatch clock = Stopwatch.StartNew();
        private double shown;

        public void Report(Iterate value)
        {
            if (value is { CorrelatedShare: null, InnerOrbitals: null })
                history?.Add(value);
            double now = clock.Elapsed.TotalSeconds;
            if (show is null || now < shown + interval(shown))
                return;
            shown = now;
            show(FormattableString.Invariant($"{label}: {Describe(value)}, {now:F0} s"));
        }

        private static FormattableString Describe(Iterate value)
        {
            if (value.CorrelatedShare is { } share)
                return $"dynamic correlation, {100 * share:F0} % done";
            if (value.InnerOrbitals is { } inner)
                return $"refining in {inner} orbitals";
            if (value.OrbitalStep is { } step)
                return $"orbital step {step}, energy {value.Energy:F7}, gradient {value.Residual:0.0e+00}";
            if (value.UpperBound is not null)
                return $"between {Format.Bound(value.LowerBound, 6)} and {Format.Ceiling(value.UpperBound, 6)}";
            string bound = value.LowerBound is null ? "" : $", bound {Format.Bound(value.LowerBound, 7)}";
            return $"iteration {value.Iteration}, energy {value.Energy:F7}{bound}, residual {value.Residual:0.0e+00}";
        }
    }
}
