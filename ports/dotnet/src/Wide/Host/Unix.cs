using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Wide.Host;

/// <summary>The system calls that .NET's own streams hide, or never make.</summary>
internal static class Unix
{
    private const int Interrupted = 4;
    private static readonly int WouldBlock = OperatingSystem.IsLinux() ? 11 : 35;

    /// <summary>O_WRONLY, O_APPEND and O_CLOEXEC.</summary>
    private static readonly int ToAppend = OperatingSystem.IsLinux() ? 0x1 | 0x400 | 0x80000 : 0x1 | 0x8 | 0x1000000;

    [SupportedOSPlatformGuard("linux")]
    [SupportedOSPlatformGuard("macos")]
    public static bool IsHost => OperatingSystem.IsLinux() || OperatingSystem.IsMacOS();

    public static void Write(int descriptor, ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var written = (int)SystemWrite(descriptor, ref MemoryMarshal.GetReference(buffer), buffer.Length);
            var error = Marshal.GetLastPInvokeError();
            if (written >= 0) buffer = buffer[written..];
            else if (error == WouldBlock) Thread.Sleep(1);
            else if (error != Interrupted) throw new IOException(Marshal.GetPInvokeErrorMessage(error));
        }
    }

    /// <summary>
    /// Opens a file that exists, so that each write goes to its end. <see cref="FileMode.Append"/> goes there only
    /// once, and then writes over what other processes add.
    /// </summary>
    public static SafeFileHandle OpenToAppend(string path) =>
        SystemOpen(Encoding.UTF8.GetBytes($"{path}\0"), ToAppend) is >= 0 and var descriptor
            ? new(descriptor, ownsHandle: true)
            : throw new IOException($"{Marshal.GetLastPInvokeErrorMessage()}: {path}");

    [DllImport("libc", EntryPoint = "write", SetLastError = true)]
    private static extern nint SystemWrite(int descriptor, ref byte buffer, nint count);

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int SystemOpen(byte[] path, int flags);
}
