using System.Globalization;
using System.Text.RegularExpressions;
using Wide.Host;

namespace Wide.Files;

/// <summary>One of a folder's files: the so-manieth part of a UTC day.</summary>
internal readonly record struct LogFile(string Day, int Part)
{
    public string Name => Part == 0 ? $"{Day}.jsonl" : $"{Day}.{Part}.jsonl";

    public static string DayOf(DateTimeOffset time) => time.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
}

/// <summary>Makes, lists and thins out a folder of log files.</summary>
internal sealed partial class LogFolder(string path, int keepDays, int keepFiles, Warnings warnings)
{
    [GeneratedRegex(@"^([0-9]{4}-[0-9]{2}-[0-9]{2})(?:\.([1-9][0-9]{0,8}))?\.jsonl\z")]
    private static partial Regex FileName { get; }

    /// <summary>Makes a folder, and tries whether a file can be made in it.</summary>
    public static void Check(string path)
    {
        Make(path);
        File.Create(Path.Combine(path, $".{Guid.NewGuid()}"), 1, FileOptions.DeleteOnClose).Dispose();
    }

    public string PathOf(LogFile file) => Path.Combine(path, file.Name);

    /// <summary>The files, oldest first. A folder that has been deleted is made again.</summary>
    public List<LogFile> List()
    {
        Make(path);
        return
        [
            .. Directory.EnumerateFiles(path)
                .Select(file => FileName.Match(Path.GetFileName(file)))
                .Where(match => match.Success)
                .Select(match => new LogFile(match.Groups[1].Value, int.Parse($"0{match.Groups[2]}", null)))
                .OrderBy(file => file.Day, StringComparer.Ordinal).ThenBy(file => file.Part),
        ];
    }

    public void DeleteOld(LogFile current, DateTimeOffset now)
    {
        var firstDay = LogFile.DayOf(now.AddDays(-Math.Min(keepDays, 100_000)));
        var others = List().FindAll(file => file != current && IsWides(file));
        foreach (var (index, file) in others.Index())
        {
            if (string.CompareOrdinal(file.Day, firstDay) >= 0 && others.Count - index < keepFiles) continue;
            try
            {
                File.Delete(PathOf(file));
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
            {
                warnings.Report("an old log file could not be deleted", fault);
            }
        }
    }

    /// <summary>Also keeps the logs out of git, and nothing else that the folder holds.</summary>
    private static void Make(string path)
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
        _ = Unix.IsHost ? Directory.CreateDirectory(path, Private) : Directory.CreateDirectory(path);
        var ignored = Path.Combine(path, ".gitignore");
        if (File.Exists(ignored)) return;
        var pattern = Directory.EnumerateFileSystemEntries(path).Any() ? "????-??-??*.jsonl\n"u8 : "*\n"u8;
        using var file = File.OpenHandle(ignored, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        RandomAccess.Write(file, pattern, 0);
    }

    /// <summary>Looks at a file's start, since other loggers name their files by the day too.</summary>
    private bool IsWides(LogFile file)
    {
        var start = "{\"wide\":"u8;
        Span<byte> head = stackalloc byte[start.Length];
        try
        {
            using var handle = File.OpenHandle(PathOf(file), share: FileShare.ReadWrite | FileShare.Delete);
            return head[..RandomAccess.Read(handle, head, 0)].SequenceEqual(start);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
