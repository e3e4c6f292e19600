namespace Wide;

/// <summary>How large an event may be. Past a limit a value is cut, and <c>truncated</c> lists its path.</summary>
public sealed class LimitOptions
{
    /// <summary>The most bytes of UTF-8 in a string: 32,768 by default, and at least 32.</summary>
    public int StringBytes { get; set; } = 32_768;

    /// <summary>How deep values may nest: 16 by default, and from 4 to 128.</summary>
    public int Depth { get; set; } = 16;

    /// <summary>The most members of an object or items of an array: 1,000 by default.</summary>
    public int Members { get; set; } = 1000;

    /// <summary>The most lines in <c>logs</c>: 500 by default.</summary>
    public int Logs { get; set; } = 500;

    /// <summary>The most bytes in an event: 250,000 by default, and at least 1,024.</summary>
    public int EventBytes { get; set; } = 250_000;
}
