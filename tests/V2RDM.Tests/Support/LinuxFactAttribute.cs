namespace V2RDM.Tests;

/// <summary>A test of what only Linux has, or only there is told apart.</summary>
internal sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "It needs Linux.";
}
