using System.IO.Compression;
using System.Text;
using static System.FormattableString;

namespace V2RDM.Tests.Formats;

public class FcidumpDialectTests
{
    internal const string Header = " &FCI NORB=2,NELEC=2,MS2=0,\n  ORBSYM=1,5,\n  ISYM=1,\n &END\n";
    internal const string Body =
        "0.675 1 1 1 1\n0.181 2 1 2 1\n0.664 2 2 1 1\n0.698 2 2 2 2\n-1.253 1 1 0 0\n-0.476 2 2 0 0\n0.714 0 0 0 0\n";

    /// <summary>The lower root of the two-by-two problem of the closed shells.</summary>
    private static readonly double Energy =
        0.714 + (-1.831 - 0.254) / 2 - Math.Sqrt(Math.Pow((1.831 - 0.254) / 2, 2) + 0.181 * 0.181);

    [Theory]
    [InlineData(Header)]
    [InlineData("$FCI NORB= 2 NELEC= 2\n$END\n")]
    [InlineData("&fci norb = 2 , nelec = 2 , uhf=.false. /  the rest of this line\n")]
    [InlineData(
        "! a comment with NORB=9\nHydrogen, minimal basis\n\n&FCI\nNELEC=2,\n!NORB=7,\nNORB=2,ISYM=0 UHF=F\n/\n"
    )]
    [InlineData("&FCI NORB=2,NELEC=2,ORBSYM= 2*1 , 3*0 ,FOCK=-0.5,\n0.6,PNTGRP=D2H,IUHF=0,SYML=0,0,&END\n")]
    [InlineData("&FCI NORB=2,NELEC=2,ORBSYM=0,5 /\n")]
    [InlineData("&FCI NORB=2,NELEC=2,ORBSYM=10,115 /\n")]
    [InlineData("&FCI NORB=2,NELEC=2,ORBSYM=x,y /\n")]
    public void HeaderForms(string header) => Near(Energy, Exact(ReadText(header + Body).Hamiltonian).Energy);

    [Theory]
    [InlineData("0.675 1 1 1 1", "0.675D+00\t1\t1\t1\t1")]
    [InlineData("0.675 1 1 1 1", "+.675 1 1 1 1 ! a comment\n\n")]
    [InlineData("0.675 1 1 1 1", "6.75000000000000000000e-001 1 1 1 1")]
    [InlineData("0.675 1 1 1 1", "675.-003 1 1 1 1\n-0.15-100 2 1 0 0")]
    [InlineData("0.675 1 1 1 1", "( 0.675 , 0.0 ) 1 1 1 1")]
    [InlineData("0.675 1 1 1 1", "0.675 0.0 1 1 1 1")]
    [InlineData("0.181 2 1 2 1", "0.181 1 2 2 1\n0.1810001 2 1 1 2\n0.181 1 2 1 2")]
    [InlineData("0.714 0 0 0 0", "0.714 0 0 0 0\n-0.58 1 0 0 0\n0.67 2 0 0 0")]
    public void RecordForms(string plain, string other) =>
        Near(Energy, Exact(ReadText(Header + Body.Replace(plain, other)).Hamiltonian).Energy);

    [Theory]
    [InlineData("utf-8", true, "\r\n", false)]
    [InlineData("utf-8", false, "\r", false)]
    [InlineData("utf-8", false, "\n", true)]
    [InlineData("utf-16", true, "\r\n", true)]
    [InlineData("utf-16", false, "\n", false)]
    [InlineData("utf-16BE", true, "\n", false)]
    public void Encodings(string name, bool mark, string lineBreak, bool gzip)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes =
        [
            .. mark ? encoding.GetPreamble() : [],
            .. encoding.GetBytes((Header + Body).TrimEnd().Replace("\n", lineBreak)),
        ];
        Near(
            Energy,
            Exact(Fcidump.ReadStream(new MemoryStream(gzip ? Compress(bytes) : bytes), "test").Hamiltonian).Energy
        );
    }

    [Theory]
    [InlineData("blocks")]
    [InlineData("interleaved")]
    [InlineData("offset")]
    public void UnrestrictedLayouts(string layout)
    {
        Hamiltonian h = RandomHamiltonian(3, 3, seed: 1, OrbitalKind.Unrestricted);
        Hamiltonian read = ReadText(UnrestrictedListing(h, layout)).Hamiltonian;
        Assert.Equal((OrbitalKind.Unrestricted, 3), (read.Kind, read.Orbitals));
        Near(Fock.LowestEnergy(h, null, 1), Exact(read).Energy);
    }

    [Fact]
    public void EqualSpinBlocksAreRestricted()
    {
        string two = Body[..Body.IndexOf("-1.253", StringComparison.Ordinal)];
        string one = "-1.253 1 1 0 0\n-0.476 2 2 0 0\n";
        Fcidump file = ReadText(
            "&FCI NORB=2,NELEC=2,MS2=0,IUHF=1 /\n"
                + string.Join("0 0 0 0 0\n", two, two, two + "0.664 1 1 2 2\n", one, one, "0.714 0 0 0 0")
        );
        Assert.Equal(OrbitalKind.Restricted, file.Hamiltonian.Kind);
        Near(Energy, Exact(file.Hamiltonian).Energy);
    }

    [Theory]
    [InlineData("MS2=0", "({0},{1})", false, OrbitalKind.Restricted)]
    [InlineData("MS2=0", "{0} {1}", true, OrbitalKind.Spinors)]
    [InlineData("TREL=.TRUE.", "({0},{1})", false, OrbitalKind.Spinors)]
    [InlineData("IUHF=1", "{0} {1}", false, OrbitalKind.Spinors)]
    public void ComplexValuesAndSpinors(string key, string form, bool told, OrbitalKind kind)
    {
        Hamiltonian h = RandomHamiltonian(4, 2, seed: 2, kind, complex: true);
        Hamiltonian read = ReadText(
            $"&FCI NORB=4,NELEC=2,{key} /\n" + FourFoldListing(h, form),
            new() { Spinors = told }
        ).Hamiltonian;
        Assert.Equal(kind, read.Kind);
        Near(Exact(h).Energy, Exact(read).Energy);
    }

    /// <summary>
    /// Plane waves on a ring have real integrals with only four-fold symmetry, and an eight-fold fill meets no
    /// conflict.
    /// </summary>
    [Fact]
    public void SymlzMeansFourFoldSymmetry()
    {
        static double Integral(int at)
        {
            (int p, int q, int r, int s) = V2RDM.Numerics.Tensor.Indices(at, 3);
            return p - q == s - r ? 0.5 / (1 + Math.Abs(p - q)) : 0;
        }

        double[] two = [.. Enumerable.Range(0, 81).Select(Integral)];
        var h = Hamiltonian.FromRealArrays([0.1, 0, 0, 0, 0, 0, 0, 0, 0.1], two, 4);
        Fcidump file = ReadText("&FCI NORB=3,NELEC=4,SYMLZ=-1,0,1 /\n" + FourFoldListing(h, "{0}"));
        Assert.Contains("4-fold", file.Description);
        Near(Fock.LowestEnergy(h, 0, 0), Exact(file.Hamiltonian).Energy);
    }

    [Fact]
    public void AnEightFoldConflictMeansFourFoldSymmetry()
    {
        (Complex[] one, Complex[] two) = RandomIntegrals(3, 5, complex: true);
        var h = Hamiltonian.FromRealArrays(Array.ConvertAll(one, z => z.Real), Array.ConvertAll(two, z => z.Real), 2);
        Near(
            Fock.LowestEnergy(h, 0, 0),
            Exact(ReadText("&FCI NORB=3,NELEC=2 /\n" + FourFoldListing(h, "{0}")).Hamiltonian).Energy
        );
    }

    [Theory]
    [InlineData("0.714 0 0 0 0\n", "", "no constant line")]
    [InlineData("NELEC=2", "NELEC=1", "MS2 = 1 is taken")]
    [InlineData("MS2=0", "M2S=0", "unknown header keys are skipped: M2S")]
    [InlineData("-1.253 1 1 0 0", "-1.253 1 1 0 0\n0.1 1 2 0 0", "ORBSYM does not fit")]
    public void Warnings(string plain, string other, string warning) =>
        Assert.Contains(warning, Assert.Single(ReadText((Header + Body).Replace(plain, other)).Warnings));

    [Fact]
    public void TheConstantMayStandInTheHeader() =>
        Assert.Equal(
            0.5,
            ReadText(Header.Replace("ISYM=1", "CORE=0.5D0") + Body.Replace("0.714 0 0 0 0", "")).Hamiltonian.Constant
        );

    [Theory]
    [InlineData(OrbitalKind.Restricted, false)]
    [InlineData(OrbitalKind.Restricted, true)]
    [InlineData(OrbitalKind.Unrestricted, false)]
    [InlineData(OrbitalKind.SpinOrbitals, false)]
    [InlineData(OrbitalKind.Spinors, true)]
    public void WhatIsWrittenReadsBackExactly(OrbitalKind kind, bool complex)
    {
        Hamiltonian h = RandomHamiltonian(3, 3, seed: 1, kind, complex);
        using var text = new StringWriter();
        Fcidump.Write(text, h);
        Fcidump file = ReadText(text.ToString());
        Assert.Empty(file.Warnings);
        Integrals written = h.Integrals;
        Integrals read = file.Hamiltonian.Integrals;
        written.ForEachSlot(
            (p, q, r, s) => Assert.Equal((written[p, q], written[p, q, r, s]), (read[p, q], read[p, q, r, s]))
        );
    }

    internal static byte[] Compress(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    /// <summary>One member of each class of four, and the lower triangle of h.</summary>
    private static string FourFoldListing(Hamiltonian h, string form)
    {
        var text = new StringBuilder();
        void Add(Complex value, int p, int q, int r, int s)
        {
            if (value == 0)
                return;
            text.AppendFormat(System.Globalization.CultureInfo.InvariantCulture, form, value.Real, value.Imaginary);
            text.AppendLine(Invariant($" {p + 1} {q + 1} {r + 1} {s + 1}"));
        }

        void AddSlot(int p, int q, int r, int s)
        {
            (int, int, int, int)[] equivalent = [(p, q, r, s), (r, s, p, q), (q, p, s, r), (s, r, q, p)];
            if ((p, q, r, s) == equivalent.Max())
                Add(h.Integrals[p, q, r, s], p, q, r, s);
            if (r + s == 0 && q <= p)
                Add(h.Integrals[p, q], p, q, -1, -1);
        }

        h.Integrals.ForEachSlot(AddSlot);
        Add(h.Constant, -1, -1, -1, -1);
        return text.ToString();
    }

    /// <summary>Three orbitals as the blocks αα, ββ, αβ, h α and h β, and the constant.</summary>
    private static string UnrestrictedListing(Hamiltonian h, string layout)
    {
        int Index(int orbital, int spin) =>
            layout switch
            {
                "blocks" => orbital + 1,
                "offset" => orbital + 3 * spin + 1,
                _ => 2 * orbital + spin + 1,
            };
        string Indices((int P, int Q) pair, int spin) => Invariant($"{Index(pair.P, spin)} {Index(pair.Q, spin)}");
        string keys = layout switch
        {
            "blocks" => "NORB=3,IUHF=1",
            "offset" => "NORB=3",
            _ => "NORB=6,UHF=.TRUE.",
        };
        string separator = layout == "blocks" ? "0.0 0 0 0 0\n" : "";
        var text = new StringBuilder($"&FCI {keys},NELEC=3,MS2=1 /\n");
        (int P, int Q)[] pairs = [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2)];
        foreach ((int a, int b) in new[] { (0, 0), (1, 1), (0, 1) })
        {
            foreach (var (left, right) in AllPairs(pairs))
            {
                double value = h.TwoBody(2 * left.P + a, 2 * left.Q + a, 2 * right.P + b, 2 * right.Q + b).Real;
                text.AppendLine(Invariant($"{value} {Indices(left, a)} {Indices(right, b)}"));
            }

            text.Append(separator);
        }

        for (int a = 0; a < 2; a++)
        {
            foreach (var pair in pairs)
                text.AppendLine(Invariant($"{h.OneBody(2 * pair.P + a, 2 * pair.Q + a).Real} {Indices(pair, a)} 0 0"));
            text.Append(separator);
        }

        return text + "0.25 0 0 0 0\n";
    }
}
