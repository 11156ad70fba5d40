using System.Text;
using static V2RDM.Tests.Formats.FcidumpDialectTests;

namespace V2RDM.Tests.Formats;

public class FcidumpErrorTests
{
    [Theory]
    [InlineData("NORB=2,", "", 1, "no NORB")]
    [InlineData("NORB=2", "NORB=two", 1, "whole number")]
    [InlineData("NORB=2", "NORB=100000", 1, "limits")]
    [InlineData("NELEC=2", "NELEC=5", 1, "NELEC = 5 is impossible")]
    [InlineData("NELEC=2", "NELEC=0", 1, "pass Electrons")]
    [InlineData("MS2=0", "MS2=1", 1, "MS2 = 1 is impossible")]
    [InlineData("MS2=0", "MS2=4", 1, "MS2 = 4 is impossible")]
    [InlineData("ISYM=1", "ST=1", 3, "not Hermitian")]
    [InlineData("ISYM=1", "VIBRONIC=1", 3, "vibrational")]
    [InlineData("ISYM=1", "NPY2=int2.npy", 3, "another file")]
    [InlineData("ISYM=1", "IGENERAL=1", 6, "no conjugate")]
    [InlineData("ISYM=1", "OCC=999999999*1", 3, "more than")]
    [InlineData(" &END\n", "", 10, "header is cut off")]
    [InlineData(Header, "", 1, "no &FCI header")]
    [InlineData(Body, "", 4, "without any integral")]
    [InlineData("0.714 0 0 0 0\n", "0.714 0 0", 11, "cut off")]
    [InlineData("2 2 1 1", "2 3 1 1", 7, "out of range")]
    [InlineData("2 2 1 1", "2 99999999999 1 1", 7, "out of range")]
    [InlineData("2 2 1 1", "2 -2 1 1", 7, "out of range")]
    [InlineData("2 2 1 1", "2 0 1 1", 7, "name no integral")]
    [InlineData("2 2 1 1", "2 2 1 1 1", 7, "four indices")]
    [InlineData("0.664", "NaN", 7, "the value is NaN")]
    [InlineData("0.664", "-Infinity", 7, "the value is -Infinity")]
    [InlineData("0.664", "1e999", 7, "not a number")]
    [InlineData("0.664", "********", 7, "asterisks")]
    [InlineData("0.664", "0,664", 7, "decimal point")]
    [InlineData("0.664", "0.6\0", 7, "binary data")]
    [InlineData("0.664", "(0.664,0.1)", 7, "not Hermitian")]
    [InlineData("0.698 2 2 2 2", "0.7 1 1 2 2", 8, "conflicting duplicates: (1 1|2 2) = 0.7, but line 7 has")]
    [InlineData("0.698 2 2 2 2", "0.1 2 1 0 0\n0.2 1 2 0 0", 9, "not Hermitian")]
    [InlineData("0.698 2 2 2 2", "1.5 0 0 0 0", 11, "second constant")]
    public void NamesTheFileTheLineAndTheCause(string plain, string other, int line, string cause)
    {
        string message = Refusal(() => ReadText((Header + Body).Replace(plain, other)));
        Assert.StartsWith($"test.fcidump, line {line}:", message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void NamesWhatIsNotText()
    {
        static string RefusalOf(byte[] bytes) => Refusal(() => Fcidump.ReadStream(new MemoryStream(bytes), "test"));
        static byte[] Repeated(string start, string part, int count) =>
            Encoding.UTF8.GetBytes(start + string.Concat(Enumerable.Repeat(part, count)));
        byte[] packed = Compress(File.ReadAllBytes(DataPath("h2o_sto3g")));
        Assert.Contains("HDF5", RefusalOf([0x89, .. "HDF\r\n"u8]));
        Assert.Contains("bzip2", RefusalOf([.. "BZh91AY"u8]));
        Assert.Contains("empty", RefusalOf([]));
        Assert.All([3, 9, 50, 1000], cut => Assert.Contains("gzip data is cut off", RefusalOf(packed[..^cut])));
        Assert.Contains("longer than the limit", RefusalOf(Repeated(Header, "1", 3 << 20)));
        Assert.Contains("longer than the limit", RefusalOf(Repeated("&FCI\n", "1,\n", 1 << 20)));
        Assert.Contains("decompresses", RefusalOf(Compress(Repeated(Header, new string(' ', 9999) + "\n", 5000))));
    }
}
