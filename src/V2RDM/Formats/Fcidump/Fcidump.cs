using V2RDM.Hamiltonians;

namespace V2RDM.Formats;

/// <summary>A Hamiltonian read from an FCIDUMP file (Knowles and Handy), with how the file was understood.</summary>
public sealed class Fcidump
{
    internal Fcidump(Hamiltonian hamiltonian, string description, IReadOnlyList<Remark> remarks)
    {
        Hamiltonian = hamiltonian;
        Description = description;
        Remarks = remarks;
    }

    /// <summary>The Hamiltonian, in the file's orbitals.</summary>
    public Hamiltonian Hamiltonian { get; }

    /// <summary>The spin layout and the symmetry that the reader found, in words.</summary>
    public string Description { get; }

    /// <summary>What was assumed or skipped, one line each.</summary>
    public IReadOnlyList<string> Warnings => Remark.Texts(Remarks);

    /// <summary>The same, for a front end that has its own names for the options.</summary>
    public IReadOnlyList<Remark> Remarks { get; }

    /// <summary>Reads a file, plain or gzip, in any of the common dialects.</summary>
    /// <exception cref="InputException">
    /// The file cannot be opened, is malformed or ambiguous, or is not Hermitian.
    /// </exception>
    public static Fcidump Read(string path, FcidumpOptions? options = null) =>
        InputFile.Read(path, stream => ReadStream(stream, path, options));

    /// <summary>Reads a stream to its end and leaves it open.</summary>
    /// <param name="stream">The file's bytes, plain or gzip.</param>
    /// <param name="name">What to call it in messages.</param>
    /// <param name="options">Overrides.</param>
    /// <exception cref="InputException">The file is malformed or ambiguous, or is not Hermitian.</exception>
    public static Fcidump ReadStream(Stream stream, string name, FcidumpOptions? options = null)
    {
        using var lines = new LineReader(stream, name);
        return new FcidumpReader(lines, name, options ?? new()).Read();
    }

    /// <summary>
    /// Writes a Hamiltonian as an FCIDUMP. A real restricted one gets the plain form that every program reads. One that
    /// mixes α and β is written over spinors, since the format has no way to keep its spin labels.
    /// </summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, Hamiltonian hamiltonian) =>
        OutputFile.WriteText(path, writer => Write(writer, hamiltonian));

    /// <summary>The same, to a writer.</summary>
    public static void Write(TextWriter writer, Hamiltonian hamiltonian) =>
        new FcidumpWriter(writer, hamiltonian).Write();
}
