using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace V2RDM.Numerics;

/// <summary>
/// A parallel loop that allocates nothing and starts in under a microsecond, which <see cref="Parallel"/> does not:
/// an iteration of a small problem forks several times in 100 µs. Callers cut work into items that do not depend on
/// the number of threads and add partial sums in item order, so results do not depend on it either.
/// </summary>
internal sealed class WorkerTeam : IDisposable
{
    private const int SpinsBeforeSleep = 4000;

    private readonly object gate = new();
    private readonly Thread[] threads;
    private Action<int, int>? body;
    private ExceptionDispatchInfo? failure;
    private int total;
    private int unclaimed;
    private int unfinished;
    private int sleepers;
    private volatile bool disposed;

    public WorkerTeam(int size)
    {
        threads = new Thread[size - 1];
        for (int i = 0; i < threads.Length; i++)
        {
            int worker = i + 1;
            threads[i] = new Thread(() => Serve(worker)) { IsBackground = true, Name = "V2RDM worker" };
            threads[i].Start();
        }
    }

    /// <summary>The calling thread alone. It may be used from inside another team's loop.</summary>
    public static WorkerTeam Serial { get; } = new(1);

    public int Size => threads.Length + 1;

    /// <summary>The wall time of the loops that were shared out. The rest of a run is serial.</summary>
    public TimeSpan Shared { get; private set; }

    /// <summary>
    /// Calls <paramref name="work"/>(item, worker) for every item, starting them in order. Not re-entrant.
    /// </summary>
    public void For(int count, Action<int, int> work)
    {
        if (threads.Length == 0 || count <= 1)
        {
            for (int item = 0; item < count; item++)
                work(item, 0);
            return;
        }

        long start = Stopwatch.GetTimestamp();
        body = work;
        total = count;
        unfinished = count;
        Interlocked.Exchange(ref unclaimed, count);
        if (Volatile.Read(ref sleepers) > 0)
            Wake();
        Drain(0);
        for (var wait = default(SpinWait); Volatile.Read(ref unfinished) > 0; )
            wait.SpinOnce(sleep1Threshold: -1);
        Shared += Stopwatch.GetElapsedTime(start);
        Interlocked.Exchange(ref failure, null)?.Throw();
    }

    public void Dispose()
    {
        disposed = true;
        Wake();
        foreach (Thread thread in threads)
            thread.Join();
    }

    private void Wake()
    {
        lock (gate)
            Monitor.PulseAll(gate);
    }

    private void Serve(int worker)
    {
        while (!disposed)
        {
            Drain(worker);
            for (int spin = 0; spin < SpinsBeforeSleep && Volatile.Read(ref unclaimed) == 0; spin++)
                Thread.SpinWait(1);
            if (Volatile.Read(ref unclaimed) > 0)
                continue;
            lock (gate)
            {
                Interlocked.Increment(ref sleepers);
                if (Volatile.Read(ref unclaimed) == 0 && !disposed)
                    Monitor.Wait(gate);
                Interlocked.Decrement(ref sleepers);
            }
        }
    }

    private void Drain(int worker)
    {
        while (true)
        {
            int left = Volatile.Read(ref unclaimed);
            if (left <= 0)
                return;
            bool claimed = Interlocked.CompareExchange(ref unclaimed, left - 1, left) == left;
            if (!claimed)
                continue;
            try
            {
                // Read only after the claim: the loop cannot end, or be replaced, while this item is unfinished.
                // After a failure the remaining items are only counted off.
                if (Volatile.Read(ref failure) is null)
                    body!(total - left, worker);
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
            }

            Interlocked.Decrement(ref unfinished);
        }
    }
}
