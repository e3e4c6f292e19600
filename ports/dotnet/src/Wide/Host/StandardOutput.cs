using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Wide.Host;

/// <summary>
/// Standard output on Unix. The console's own stream hides that the reader of a pipe has gone, so that lost events
/// would count as delivered, and a <see cref="FileStream"/> would write over what others add to a file.
/// </summary>
internal sealed class StandardOutput : Stream
{
    private const int Descriptor = 1;
    private const int Interrupted = 4;
    private static readonly int WouldBlock = OperatingSystem.IsLinux() ? 11 : 35;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    private static bool IsUnix => OperatingSystem.IsLinux() || OperatingSystem.IsMacOS();

    public static Stream Open() => IsUnix ? new StandardOutput() : Console.OpenStandardOutput();

    public static bool IsFile()
    {
        try
        {
            if (!IsUnix) return false;
            using var stream = new FileStream(new SafeFileHandle(Descriptor, ownsHandle: false), FileAccess.Write, 0);
            return stream.CanSeek;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return false;
        }
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var written = (int)SystemWrite(Descriptor, ref MemoryMarshal.GetReference(buffer), buffer.Length);
            var error = Marshal.GetLastPInvokeError();
            if (written >= 0) buffer = buffer[written..];
            else if (error == WouldBlock) Thread.Sleep(1);
            else if (error != Interrupted) throw new IOException(Marshal.GetPInvokeErrorMessage(error));
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    [DllImport("libc", EntryPoint = "write", SetLastError = true)]
    private static extern nint SystemWrite(int descriptor, ref byte buffer, nint count);
}
