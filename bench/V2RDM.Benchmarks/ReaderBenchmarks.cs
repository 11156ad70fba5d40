using System.IO.Compression;
using BenchmarkDotNet.Attributes;
using V2RDM.Formats;
using V2RDM.Hamiltonians;

namespace V2RDM.Benchmarks;

/// <summary>
/// Reading an FCIDUMP from memory into a Hamiltonian: the chain of 30 (2.1 MB), and a dense file ten times its size.
/// </summary>
[MemoryDiagnoser]
[WarmupCount(20)]
public class ReaderBenchmarks
{
    private byte[] text = [];

    [Params(false, true)]
    public bool Tenfold { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        var plain = new MemoryStream();
        if (Tenfold)
        {
            var integrals = new Integrals(44, eightFold: true);
            integrals.ForEachSlot(
                (p, q, r, s) => integrals[p, q, r, s] = Math.Sin(1 + integrals.Slot(p, q, r, s)) / (1 + p - q)
            );
            using var writer = new StreamWriter(plain, leaveOpen: true);
            Fcidump.Write(writer, new(OrbitalKind.Restricted, integrals, 0, 44));
        }
        else
        {
            using var gzip = new GZipStream(
                File.OpenRead(RealIterates.DataPath("h30_chain.fcidump.gz")),
                CompressionMode.Decompress
            );
            gzip.CopyTo(plain);
        }

        text = plain.ToArray();
        Console.WriteLine(FormattableString.Invariant($"// {text.Length} bytes"));
    }

    [Benchmark]
    public Fcidump Read() => Fcidump.ReadStream(new MemoryStream(text), "benchmark");
}
