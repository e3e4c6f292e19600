namespace Wide;

/// <summary>How much an event or a line matters, in rising order.</summary>
public enum WideLevel
{
    /// <summary>The finest detail.</summary>
    Trace,
    /// <summary>Detail for finding faults.</summary>
    Debug,
    /// <summary>The ordinary course of things.</summary>
    Info,
    /// <summary>Something is amiss, such as a 4xx status.</summary>
    Warn,
    /// <summary>The work failed.</summary>
    Error,
    /// <summary>The process cannot go on.</summary>
    Fatal,
    /// <summary>Only a threshold: above every level.</summary>
    Silent,
}

internal static class WideLevels
{
    private static readonly string[] Spellings = ["trace", "debug", "info", "warn", "error", "fatal"];

    public static string Spelling(this WideLevel level) => Spellings[(int)level];

    /// <summary>Whether an event may have this level.</summary>
    public static bool IsWritable(this WideLevel level) => level is >= WideLevel.Trace and <= WideLevel.Fatal;
}
