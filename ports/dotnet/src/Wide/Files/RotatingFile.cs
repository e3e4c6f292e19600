using Wide.Host;

namespace Wide.Files;

/// <summary>
/// Appends blocks of whole lines to a folder's latest file. No file is ever renamed, and each choice follows from the
/// folder alone, so that several processes agree without a lock. A file is open only during a write, so it may be moved
/// or deleted at any time.
/// </summary>
internal sealed class RotatingFile : OutputStream
{
    /// <summary>How long half a line must stay as it is to be no other writer's work in progress.</summary>
    private const int SettleMs = 20;

    private const int SharingViolation = unchecked((int)0x80070020), MostTries = 100;

    private LogFolder _folder = null!;
    private TimeProvider _clock = null!;
    private LogFile _current;
    private long _mostBytes;

    /// <summary>
    /// A size at which the file is known to be torn, so that a full disk does not cost each block a wait.
    /// </summary>
    private long _tornAt;

    public void Start(LogFolder folder, long mostBytes, TimeProvider clock) =>
        (_folder, _mostBytes, _clock) = (folder, mostBytes, clock);

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        var now = _clock.GetUtcNow();
        var isNew = Choose(LogFile.DayOf(now), buffer.Length);
        using (var file = Open(_folder.PathOf(_current)))
        {
            if (IsTorn(file)) Append(file, [(byte)'\n', .. buffer]);
            else Append(file, buffer);
        }
        if (isNew) _folder.DeleteOld(_current, now);
    }

    /// <summary>Where the system cannot append for several writers, each has the file to itself for a moment.</summary>
    private static FileStream Open(string path)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.OpenOrCreate,
            Access = FileAccess.ReadWrite,
            Share = FileShare.Delete | (Unix.IsHost ? FileShare.ReadWrite : FileShare.Read),
            BufferSize = 0,
        };
        if (Unix.IsHost) options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        for (var tries = 1; ; tries++)
        {
            try
            {
                return new(path, options);
            }
            catch (IOException fault) when (fault.HResult == SharingViolation && tries < MostTries)
            {
                Thread.Sleep(1);
            }
        }
    }

    private static void Append(FileStream file, ReadOnlySpan<byte> block)
    {
        if (!Unix.IsHost)
        {
            RandomAccess.Write(file.SafeFileHandle, block, file.Length);
            return;
        }
        using var end = Unix.OpenToAppend(file.Name);
        Unix.Write((int)end.DangerousGetHandle(), block);
    }

    /// <summary>Finds the file that has room for so many more bytes. Tells whether it had to look for one.</summary>
    private bool Choose(string day, int bytes)
    {
        long SizeOf(LogFile file) => new FileInfo(_folder.PathOf(file)) is { Exists: true } info ? info.Length : 0;
        if (_current.Day == day && SizeOf(_current) is > 0 and var size && size + bytes <= _mostBytes) return false;

        var latest = _folder.List().LastOrDefault(file => file.Day == day, new(day, 0));
        var isFull = SizeOf(latest) is > 0 and var held && held + bytes > _mostBytes;
        (_current, _tornAt) = (isFull ? new(day, latest.Part + 1) : latest, 0);
        return true;
    }

    /// <summary>Whether a failed write or a killed process has left half a line.</summary>
    private bool IsTorn(FileStream file)
    {
        Span<byte> last = [0];
        var (size, waited) = (file.Length, 0);
        while (size > 0 && RandomAccess.Read(file.SafeFileHandle, last, size - 1) == 1 && last[0] != '\n')
        {
            if (size == _tornAt || waited++ == SettleMs)
            {
                _tornAt = size;
                return true;
            }
            Thread.Sleep(1);
            if (file.Length != size) (size, waited) = (file.Length, 0);
        }
        return false;
    }
}
