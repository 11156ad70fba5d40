using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json.Nodes;
using V2RDM.Formats;

namespace V2RDM.Engine;

/// <summary>
/// Answers requests until its input ends. Each runs on a thread of its own, so that one can be cancelled, and several
/// can run at once. docs/python.md describes the protocol.
/// </summary>
/// <param name="output">Where replies go.</param>
/// <param name="analyse">The report of v2rdm analyze.</param>
internal sealed class Server(Stream output, Func<ResultFile, JsonObject> analyse)
{
    public const int Protocol = 3;

    private const double SecondsBetweenReports = 0.1;

    private readonly Lock writing = new();
    private readonly ConcurrentDictionary<long, CancellationTokenSource> running = new();
    private readonly ConcurrentDictionary<long, TaskCompletionSource<Message>> questions = new();
    private readonly ProblemOperations problems = new();

    public void Serve(Stream input)
    {
        Send(new(new() { ["protocol"] = Protocol }));
        while (Message.Read(input) is { } request)
        {
            long id = (long)request.Header["id"]!;
            switch ((string?)request.Header["operation"])
            {
                case "cancel":
                    running.GetValueOrDefault(id)?.Cancel();
                    break;
                case "answer":
                    questions.GetValueOrDefault(id)?.TrySetResult(request);
                    break;
                case "release":
                    problems.Release(id);
                    break;
                default:
                    running[id] = new CancellationTokenSource();
                    new Thread(() => Answer(id, request)) { IsBackground = true }.Start();
                    break;
            }
        }
    }

    /// <summary>Asks every call to wind up, and to reply with what it has. False if none is running.</summary>
    public bool CancelAll()
    {
        CancellationTokenSource[] calls = [.. running.Values];
        foreach (CancellationTokenSource call in calls)
            call.Cancel();
        return calls.Length > 0;
    }

    private void Answer(long id, Message request)
    {
        try
        {
            var reply = new Message(new() { ["id"] = id, ["kind"] = "result" });
            var call = new Call(id, request, reply)
            {
                Progress = new Reporter(this, id),
                Cancellation = running[id].Token,
                Ask = fill => Ask(id, fill),
            };
            reply.Header["value"] = Perform(call);
            reply.Header["warnings"] = new JsonArray([
                .. call.Remarks.Select(remark => (JsonNode)Keywords.Spell(remark)),
            ]);
            Send(reply);
        }
        catch (Exception problem)
        {
            string? refusal = problem switch
            {
                InputException input => Keywords.Spell(input.Remark),
                _ when ProcessLimit.Explain(problem) is { } cause => cause,
                OutOfMemoryException => "The calculation ran out of memory; use fewer orbitals or weaker conditions.",
                _ => null,
            };
            string fault = $"A fault of v2rdm itself ({problem.GetType().Name}: {problem.Message}); please report it.";
            Send(id, refusal is null ? "fault" : "input-error", refusal ?? fault);
        }
        finally
        {
            running.TryRemove(id, out _);
        }
    }

    private Message Ask(long id, Func<Message, JsonNode> fill)
    {
        var answer = new TaskCompletionSource<Message>();
        questions[id] = answer;
        try
        {
            var question = new Message(new() { ["id"] = id, ["kind"] = "question" });
            question.Header["value"] = fill(question);
            Send(question);
            answer.Task.Wait(running[id].Token);
            return answer.Task.Result;
        }
        finally
        {
            questions.TryRemove(id, out _);
        }
    }

    private JsonNode? Perform(Call call) =>
        call.Text("operation") switch
        {
            "solve" => problems.Solve(call),
            "fci" => ProblemOperations.Fci(call),
            "choose-space" => ProblemOperations.ChooseSpace(call),
            "ac0" => CorrelationOperation.Run(call),
            "expand" => ProblemOperations.Expand(call),
            "estimate" => ProblemOperations.Estimate(call),
            "write-fcidump" => ProblemOperations.WriteFcidump(call),
            "write-sdpa" => ProblemOperations.WriteSdpa(call),
            "load" => ResultOperations.Load(call),
            "save" => ResultOperations.Save(call),
            "tensor" => ResultOperations.Tensor(call),
            "entropies" => ResultOperations.Entropies(call),
            "components" => ResultOperations.Components(call),
            "block" => ResultOperations.Block(call),
            "analyze" => analyse(ResultOperations.Open(call)),
            var other => throw new NotSupportedException($"There is no operation '{other}'"),
        };

    private void Send(long id, string kind, JsonNode value)
    {
        var header = new JsonObject
        {
            ["id"] = id,
            ["kind"] = kind,
            ["value"] = value,
        };
        Send(new Message(header));
    }

    private void Send(Message message)
    {
        lock (writing)
            message.Write(output);
    }

    private sealed class Reporter(Server server, long id) : IProgress<Iterate>
    {
        private readonly Stopwatch clock = Stopwatch.StartNew();
        private double reported = double.NegativeInfinity;

        public void Report(Iterate step)
        {
            static double? Finite(double? value) => value is { } known && double.IsFinite(known) ? known : null;

            double now = clock.Elapsed.TotalSeconds;
            if (now < reported + SecondsBetweenReports || !double.IsFinite(step.Energy + step.Residual))
                return;
            reported = now;
            var value = new JsonObject
            {
                ["iteration"] = step.Iteration,
                ["energy"] = step.Energy,
                ["residual"] = step.Residual,
                ["lower_bound"] = Finite(step.LowerBound),
                ["upper_bound"] = Finite(step.UpperBound),
                ["orbital_step"] = step.OrbitalStep,
                ["correlated_share"] = step.CorrelatedShare,
                ["inner_orbitals"] = step.InnerOrbitals,
                ["seconds"] = now,
            };
            server.Send(id, "progress", value);
        }
    }
}
