using System.Runtime.InteropServices;

namespace V2RDM.Formats;

/// <summary>
/// Which file a path leads to, through any links, and whether it is a regular one. .NET tells neither, so on Linux the
/// kernel is asked. Elsewhere the path is resolved, and what lies under /dev is taken for a device.
/// </summary>
/// <param name="Name">Equal for two paths just if they are the same file.</param>
/// <param name="IsSpecial">Whether it is a pipe, a device or a socket.</param>
internal sealed partial record FileIdentity(string Name, bool IsSpecial)
{
    /// <summary>
    /// The constants of statx(2), and the layout of its result, which are the same on every processor.
    /// </summary>
    private const int CurrentFolder = -100;
    private const int EmptyPath = 0x1000;
    private const uint TypeAndInode = 0x101;
    private const int TypeMask = 0xF000;
    private const int Regular = 0x8000;
    private const int Folder = 0x4000;

    /// <summary>That of a file that need not exist yet.</summary>
    public static FileIdentity Of(string path)
    {
        if (Ask(CurrentFolder, path, flags: 0) is { } existing)
            return existing;

        string target = Resolve(path);
        if (Path.GetDirectoryName(target) is { } parent && Ask(CurrentFolder, parent, flags: 0) is { } folder)
            return new($"{folder.Name}/{Path.GetFileName(target)}", IsSpecial: false);
        bool isDevice = Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd";
        return new(OperatingSystem.IsLinux() ? target : target.ToUpperInvariant(), isDevice);
    }

    /// <summary>That of an open file descriptor; null where it cannot be told.</summary>
    public static FileIdentity? OfDescriptor(int descriptor) => Ask(descriptor, "", EmptyPath);

    /// <summary>A path that leads nowhere stands for itself, and is refused when it is used.</summary>
    private static string Resolve(string path)
    {
        try
        {
            return SystemPath.Follow(path);
        }
        catch (IOException)
        {
            return path;
        }
    }

    private static FileIdentity? Ask(int descriptor, string path, int flags)
    {
        try
        {
            if (!OperatingSystem.IsLinux() || Statx(descriptor, path, flags, TypeAndInode, out Facts facts) != 0)
                return null;
            string name = FormattableString.Invariant($"{facts.Device}:{facts.Inode}");
            return new(name, (facts.Mode & TypeMask) is not (Regular or Folder));
        }
        catch (Exception problem) when (problem is EntryPointNotFoundException or DllNotFoundException)
        {
            return null;
        }
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int descriptor, string path, int flags, uint mask, out Facts facts);

    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Facts
    {
        [FieldOffset(28)]
        public ushort Mode;

        [FieldOffset(32)]
        public ulong Inode;

        /// <summary>The major and the minor number together.</summary>
        [FieldOffset(136)]
        public ulong Device;
    }
}
