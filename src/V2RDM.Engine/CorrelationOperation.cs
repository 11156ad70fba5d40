using System.Text.Json.Nodes;
using V2RDM.Correlation;
using V2RDM.Numerics;

namespace V2RDM.Engine;

/// <summary>AC0 for RDMs from any solver, with integrals from the caller's program.</summary>
internal static class CorrelationOperation
{
    /// <summary>The share of its size by which the trace of a 2-RDM may miss the 1-RDM.</summary>
    private const double TraceSlack = 1e-2;

    /// <summary>The correlation energy in hartree; null if the call was cancelled.</summary>
    public static JsonNode? Run(Call call)
    {
        Matrix coreFock = Square(call, "core_fock");
        Matrix dm1 = Square(call, "dm1");
        double[] dm2 = Finite(call, "dm2");
        RequireContraction(dm1, dm2);
        int uncorrelated = call.Integer("frozen") ?? 0;
        var spaces = Spaces.Of(coreFock.Rows, call.Integer("core")!.Value, dm1.Rows, uncorrelated, Setting.Frozen);

        int threads = call.Integer("threads") ?? Environment.ProcessorCount;
        if (threads is < 1 or > 4096)
            throw call.Wrong("threads", "a number from 1 to 4096");
        using var team = new WorkerTeam(threads);
        var method = new Ac0(spaces, new HostIntegrals(call, coreFock, Square(call, "fock")), team)
        {
            Progress = share => call.Progress.Report(new() { CorrelatedShare = share }),
            Cancellation = call.Cancellation,
        };
        try
        {
            Ac0Result found = method.Run(dm1, dm2);
            call.Remarks.AddRange(found.Remarks(call.Flag("optimised") == true, $"run a CASSCF to its end first"));
            return found.Energy;
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    /// <summary>Σ dm2[p, q, r, r] = (N − 1) dm1[p, q] holds in no other convention.</summary>
    private static void RequireContraction(Matrix dm1, double[] dm2)
    {
        int n = dm1.Rows;
        IEnumerable<int> orbitals = Enumerable.Range(0, n);
        double others = orbitals.Sum(p => dm1[p, p]) - 1;
        double Miss(int pair) => orbitals.Sum(r => dm2[(pair * n + r) * n + r]) - others * dm1.Data[pair];
        bool HoldsFor(int pair) => Math.Abs(Miss(pair)) <= TraceSlack * Math.Max(1, others);
        if (dm2.Length == Math.Pow(n, 4) && Enumerable.Range(0, n * n).All(HoldsFor))
            return;
        throw new InputException(
            $"The solver's 2-RDM does not contract to its 1-RDM",
            $"make_rdm12 must sum over spin, and give dm2[p,q,r,s] = <p+ r+ s q>"
        );
    }

    private static Matrix Square(Call call, string name)
    {
        int side = call.Array(name)!.Shape[0];
        return Matrix.Over(Finite(call, name), side, side);
    }

    private static double[] Finite(Call call, string name)
    {
        double[] values = call.Array(name)!.Values;
        if (!Array.TrueForAll(values, double.IsFinite))
            throw new InputException($"{name} holds NaN or infinity; check the calculation that it came from.");
        return values;
    }
}
