using System.Text.Json.Nodes;
using V2RDM.Calculations;
using V2RDM.Formats;
using V2RDM.Hamiltonians;
using V2RDM.Representability;

namespace V2RDM.Engine;

/// <summary>The settings that a request names.</summary>
internal static class OptionsRequest
{
    public static FciOptions ForFci(Call call) =>
        (FciOptions)WithCommon(
            call,
            new FciOptions { Irrep = call.Integer("irrep"), Tolerance = call.Number("tolerance") }
        );

    public static SolveOptions ForSolve(Call call)
    {
        var options = new SolveOptions
        {
            SpinConditions = call.Choice<SpinConditions>("spin_conditions") ?? SpinConditions.Coupled,
            Method = call.Choice<Method>("method") ?? Method.Auto,
            Bracket = call.Flag("bracket") ?? false,
            Upper = call.Choice<UpperBoundChoice>("upper") ?? UpperBoundChoice.Auto,
            DmrgProgram = call.Text("chemps2"),
        };

        // A bracket chooses what is not set.
        if (call.Text("conditions") is { } conditions)
            options = options with { Conditions = Conditions.Parse(conditions) };
        if (call.Number("tolerance") is { } tolerance)
            options = options with { Tolerance = tolerance };
        if (call.Text("checkpoint") is { } path)
        {
            TimeSpan interval = call.Seconds("checkpoint_interval") ?? TimeSpan.FromMinutes(1);
            void Warn(string text) => call.Remarks.Add(new($"{text}"));
            options = options with { Checkpoint = new CheckpointFile(path, Warn) { Interval = interval } };
        }

        return (SolveOptions)WithCommon(call, options);
    }

    private static CalculationOptions WithCommon(Call call, CalculationOptions options)
    {
        bool anySpin = call["spin"]?.ToString() == "any";
        return options with
        {
            AnySpin = anySpin,
            Spin = anySpin ? null : call.Half("spin"),
            Ms = call.Half("ms") ?? ProblemRequest.Projection(call),
            J = call.Half("j"),
            ActiveSpace = Space(call),
            OptimizeOrbitals = call.Flag("optimize_orbitals") ?? false,
            Correlation = call.Choice<CorrelationMethod>("correlation") ?? CorrelationMethod.None,
            Uncorrelated = call.Integer("uncorrelated") ?? 0,
            UseSymmetry = call.Flag("symmetry") ?? true,
            Threads = call.Integer("threads") ?? options.Threads,
            MaxIterations = call.Integer("max_iterations") ?? options.MaxIterations,
            TimeLimit = call.Seconds("time_limit"),
        };
    }

    public static ActiveSpace? Space(Call call)
    {
        bool isListed = call["frozen"] is not null || call["active"] is not null;
        if (call.Integers("cas") is { } sizes)
        {
            if (isListed || sizes is not [int electrons, int orbitals])
                throw call.Wrong("cas", "the active electrons and orbitals, such as (6, 6), without frozen and active");
            return ActiveSpace.AroundFermiLevel(electrons, orbitals);
        }

        if (!isListed)
            return null;
        int[]? frozen = call["frozen"] is JsonArray ? call.Integers("frozen") : null;
        int[]? active = call["active"] is JsonArray ? call.Integers("active") : null;
        if (frozen is not null)
            return active is not null ? new(frozen, active) : new(frozen, call.Integer("active"));
        int count = call.Integer("frozen") ?? 0;
        return active is not null ? new(count, active) : new(count, call.Integer("active"));
    }
}
