using System.Text;

namespace V2RDM.Tests.Formats;

/// <summary>
/// Seeded damage to our own files may give only a result or an input error. V2RDM_FUZZ multiplies the number of trials.
/// </summary>
public class FuzzTests
{
    private static readonly int Scale = int.TryParse(Environment.GetEnvironmentVariable("V2RDM_FUZZ"), out int scale)
        ? scale
        : 1;
    private static readonly string[] Words =
    [
        "0",
        "-1",
        "2147483647",
        "-2147483648",
        "1e308",
        "NaN",
        "*",
        "=",
        "/",
        "&END",
        "(",
        ",",
        "\n",
        "0 0 0 0 0\n",
        "IUHF=1,",
        "UHF=T,",
        "TREL=T,",
        "IGENERAL=1,",
        "SYMLZ=1,",
        "7*",
    ];

    [Fact]
    public void TheFcidumpReader()
    {
        using var written = new StringWriter();
        Fcidump.Write(written, RandomHamiltonian(2, 2, 1, OrbitalKind.Unrestricted, complex: true));
        byte[] plain = Encoding.UTF8.GetBytes(FcidumpDialectTests.Header + FcidumpDialectTests.Body);
        byte[][] seeds =
        [
            plain,
            File.ReadAllBytes(DataPath("h4_chain")),
            Encoding.UTF8.GetBytes(written.ToString()),
            FcidumpDialectTests.Compress(plain),
        ];
        Fuzz(seeds, 6000, resize: true, bytes =>
            Assert.True(
                double.IsFinite(Fcidump.ReadStream(new MemoryStream(bytes), "fuzz").Hamiltonian.LowDeterminantEnergy())
            )
        );
    }

    [Fact]
    public void TheResultLoader()
    {
        using var scratch = new Scratch();
        ResultFile.Write(scratch["a.h5"], Exact(RandomHamiltonian(2, 2, 1)), 3);
        ResultFile.Write(scratch["b.h5"], Exact(RandomHamiltonian(3, 2, 1, OrbitalKind.Spinors, complex: true)));
        Fuzz(WithoutChecksum(scratch["a.h5"], scratch["b.h5"]), 1500, resize: false, bytes =>
        {
            File.WriteAllBytes(scratch["fuzz.h5"], bytes);
            var file = ResultFile.Read(scratch["fuzz.h5"]);
            Assert.NotEmpty(new RdmAnalysis(file.Rdms, file.Total, file.Projection, file.Hamiltonian).Traces);
        });
    }

    [Fact]
    public void TheCheckpointLoader()
    {
        using var scratch = new Scratch();
        Hamiltonian h = RandomHamiltonian(2, 2, 1);
        SolveOptions Using(string name, Method method) =>
            Serial with
            {
                Checkpoint = new CheckpointFile(scratch[name]),
                MaxIterations = 1,
                Method = method,
            };
        Calculation.Solve(h, Using("a.h5", Method.InteriorPoint));
        double exact = Exact(h).Energy;
        Fuzz(WithoutChecksum(scratch["a.h5"]), 300, resize: false, bytes =>
        {
            File.WriteAllBytes(scratch["fuzz.h5"], bytes);
            Assert.True(Calculation.Solve(h, Using("fuzz.h5", Method.InteriorPoint)).LowerBound <= exact);
        });
    }

    /// <summary>The checksum would catch every change, so it is taken off, as it is in a file from h5py.</summary>
    private static byte[][] WithoutChecksum(params string[] paths) =>
        Array.ConvertAll(paths, path => File.ReadAllBytes(path)[..^12]);

    private static void Fuzz(byte[][] seeds, int trials, bool resize, Action<byte[]> use)
    {
        int refused = 0;
        for (int trial = 0; trial < trials * Scale; trial++)
        {
            var random = new Random(trial);
            List<byte> bytes = [.. seeds[trial % seeds.Length]];
            for (int changes = random.Next(1, 4); changes > 0 && bytes.Count > 1; changes--)
            {
                int at = random.Next(resize && random.Next(2) == 0 ? Math.Min(60, bytes.Count) : bytes.Count);
                int kind = random.Next(resize ? 14 : 9);
                if (kind < 4)
                    bytes[at] = (byte)(resize && kind > 0 ? '0' + random.Next(10) : random.Next(256));
                else if (kind < 8)
                    bytes[at] ^= (byte)(1 << random.Next(8));
                else if (kind < 10)
                    bytes.RemoveRange(at, kind == 8 ? bytes.Count - at : Math.Min(random.Next(9), bytes.Count - at));
                else
                    bytes.InsertRange(at, Encoding.UTF8.GetBytes(Words[random.Next(Words.Length)]));
            }

            Exception? outcome = Record.Exception(() => use([.. bytes]));
            Assert.True(outcome is null or InputException, $"Trial {trial}: {outcome}");
            refused += outcome is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, trials * Scale - 1);
    }
}
