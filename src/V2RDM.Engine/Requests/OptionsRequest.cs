using System.Text.Json.Nodes;
using V2RDM.Calculations;
using V2RDM.Formats;
using V2RDM.Hamiltonians;
using V2RDM.Representability;
using V2RDM.Spin;

namespace V2RDM.Engine;

/// <summary>The settings that a request names.</summary>
internal static class OptionsRequest
{
    /// <param name="request">The request.</param>
    /// <param name="hamiltonian">Its own, without which an irrep that is given by name is left free.</param>
    public static FciOptions ForFci(Request request, Hamiltonian? hamiltonian = null)
    {
        var options = new FciOptions
        {
            Irrep = IrrepRequest.Read(request, hamiltonian),
            Tolerance = request.Number("tolerance"),
        };
        return (FciOptions)WithCommon(request, options);
    }

    /// <summary>The states that FCI is to find; null for the lowest alone.</summary>
    public static int? Roots(Request request)
    {
        int? roots = request.Integer("roots");
        if (roots is { } count)
            ForFci(request).CheckRoots(count);
        return roots;
    }

    /// <inheritdoc cref="ForFci"/>
    public static SolveOptions ForSolve(Request request, Hamiltonian? hamiltonian = null)
    {
        var options = new SolveOptions
        {
            SpinConditions = request.Choice<SpinConditions>("spin_conditions") ?? SpinConditions.Coupled,
            Method = request.Choice<Method>("method") ?? Method.Auto,
            Bracket = request.Flag("bracket") ?? false,
            Upper = request.Choice<UpperBoundChoice>("upper") ?? UpperBoundChoice.Auto,
            Irrep = IrrepRequest.Read(request, hamiltonian),
            Refine = request.Flag("refine") ?? false,
            InnerOrbitals = request.Integer("inner_orbitals"),
            Certificate = request.Text("certificate") is not null,
            DmrgProgram = request.Text("chemps2"),
        };

        // A bracket chooses what is not set.
        if (request.Text("conditions") is { } conditions)
            options = options with { Conditions = Conditions.Parse(conditions) };
        if (request.Number("tolerance") is { } tolerance)
            options = options with { Tolerance = tolerance };
        if (request.Text("checkpoint") is { } path)
        {
            TimeSpan interval = request.Seconds("checkpoint_interval") ?? TimeSpan.FromMinutes(1);
            void Warn(string text) => request.Warn(new($"{text}"));
            options = options with { Checkpoint = new CheckpointFile(path, Warn) { Interval = interval } };
        }

        return (SolveOptions)WithCommon(request, options);
    }

    /// <summary>The highest RDM to hand over; null for the default.</summary>
    public static int? RdmOrder(Request request, CalculationOptions options)
    {
        const string Allowed = "1 to 4; solve has a 3-RDM only with 3POS, +D3 or +D4, and a 4-RDM only with +D4";
        int highest = options is SolveOptions solve ? solve.Conditions.Order : 4;
        int? order = request.Integer("rdm_order");
        return order < 1 || order > highest ? throw request.Wrong("rdm_order", Allowed) : order;
    }

    /// <summary>Null if it is left free, or to its default.</summary>
    public static HalfInteger? Spin(Request request) => request.Says("spin", "any") ? null : request.Half("spin");

    private static CalculationOptions WithCommon(Request request, CalculationOptions options)
    {
        return options with
        {
            AnySpin = request.Says("spin", "any"),
            Spin = Spin(request),
            Ms = request.Half("ms") ?? ProblemRequest.Projection(request),
            J = request.Half("j"),
            ActiveSpace = Space(request),
            OptimizeOrbitals = request.Flag("optimize_orbitals") ?? false,
            Correlation = request.Choice<CorrelationMethod>("correlation") ?? CorrelationMethod.None,
            Uncorrelated = request.Integer("uncorrelated") ?? 0,
            UseSymmetry = request.Flag("symmetry") ?? true,
            Threads = request.Integer("threads") ?? options.Threads,
            MaxIterations = request.Integer("max_iterations") ?? options.MaxIterations,
            TimeLimit = request.Seconds("time_limit"),
        };
    }

    public static ActiveSpace? Space(Request request)
    {
        bool isListed = request["frozen"] is not null || request["active"] is not null;
        if (request.Integers("cas") is { } sizes)
        {
            if (isListed)
            {
                throw new InputException(
                    $"{Setting.Cas} chooses the orbitals itself",
                    $"leave out {Setting.Frozen} and {Setting.Active}, or {Setting.Cas}"
                );
            }

            if (sizes is not [int electrons, int orbitals])
                throw request.Wrong("cas", "the active electrons and orbitals, such as 6,6");
            return ActiveSpace.AroundFermiLevel(electrons, orbitals);
        }

        if (!isListed)
            return null;
        int[]? frozen = request["frozen"] is JsonArray ? request.Integers("frozen") : null;
        int[]? active = request["active"] is JsonArray ? request.Integers("active") : null;
        if (frozen is not null)
            return active is not null ? new(frozen, active) : new(frozen, request.Integer("active"));
        int count = request.Integer("frozen") ?? 0;
        return active is not null ? new(count, active) : new(count, request.Integer("active"));
    }
}
