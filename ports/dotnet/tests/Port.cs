using System.Runtime.CompilerServices;

namespace Wide.Tests;

internal static class Port
{
    /// <summary>The path of a file in the port's folder.</summary>
    public static string PathOf(string file, [CallerFilePath] string test = "") =>
        Path.Join(Path.GetDirectoryName(test), "..", file);
}
