using Microsoft.Win32.SafeHandles;

namespace Wide.Host;

/// <summary>
/// Standard output on Unix. The console's own stream hides that the reader of a pipe has gone, so that lost events
/// would count as delivered, and a <see cref="FileStream"/> would write over what others add to a file.
/// </summary>
internal sealed class StandardOutput : OutputStream
{
    private const int Descriptor = 1;

    public static Stream Open() => Unix.IsHost ? new StandardOutput() : Console.OpenStandardOutput();

    public static bool IsFile()
    {
        try
        {
            if (!Unix.IsHost) return false;
            using var stream = new FileStream(new SafeFileHandle(Descriptor, ownsHandle: false), FileAccess.Write, 0);
            return stream.CanSeek;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return false;
        }
    }

    public override void Write(ReadOnlySpan<byte> buffer) => Unix.Write(Descriptor, buffer);
}
