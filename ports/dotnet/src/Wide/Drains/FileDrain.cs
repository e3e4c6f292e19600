using Wide.Config;
using Wide.Drains;
using Wide.Files;

namespace Wide;

/// <summary>
/// Appends NDJSON to <c>2026-03-03.jsonl</c>, then <c>2026-03-03.1.jsonl</c> and so on, by default in
/// <c>.wide/logs</c>, where the <c>wide</c> command looks when it is given no file. Several processes may share the
/// folder, in any of wide's languages.
/// </summary>
public sealed class FileDrain : StreamDrain
{
    private readonly RotatingFile _file;

    /// <summary>Makes a drain, which makes its folder when an instance starts with it.</summary>
    public FileDrain()
        : this(new RotatingFile())
    {
    }

    private FileDrain(RotatingFile file)
        : base("file", file) => _file = file;

    /// <summary>The folder, from the working directory. <c>.wide/logs</c> by default.</summary>
    public string Directory { get; init; } = ".wide/logs";

    /// <summary>The size at which the day's next file is begun. 100 MB by default.</summary>
    public long FileBytes { get; init; } = 100_000_000;

    /// <summary>After how many days a file is deleted. 30 by default.</summary>
    public int KeepDays { get; init; } = 30;

    /// <summary>How many files are kept at the most. No limit by default.</summary>
    public int KeepFiles { get; init; } = int.MaxValue;

    internal override void Check()
    {
        base.Check();
        OptionChecks.Require(Format is null or WideFormat.Json, "FileDrain.Format", "Json", Format);
        OptionChecks.Require(FileBytes >= 1024, "FileDrain.FileBytes", "at least 1024", FileBytes);
        OptionChecks.Require(KeepDays >= 1, "FileDrain.KeepDays", "at least 1", KeepDays);
        OptionChecks.Require(KeepFiles >= 1, "FileDrain.KeepFiles", "at least 1", KeepFiles);
        try
        {
            LogFolder.Check(Directory);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new ArgumentException(
                $"wide: FileDrain.Directory must be a folder that can be written. {fault.Message}", fault);
        }
    }

    internal override void Open(DrainContext context)
    {
        base.Open(context);
        BlockBytes = (int)Math.Min(FileBlockBytes, FileBytes / 4);
        _file.Start(new(Path.GetFullPath(Directory), KeepDays, KeepFiles, context.Warnings), FileBytes, context.Clock);
    }
}
