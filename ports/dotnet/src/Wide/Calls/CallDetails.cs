using System.Text.RegularExpressions;
using Wide.Calls;

namespace Wide;

/// <summary>How a database quotes and comments.</summary>
public enum SqlDialect
{
    /// <summary>PostgreSQL.</summary>
    Postgres,
    /// <summary>MySQL and MariaDB.</summary>
    MySql,
    /// <summary>SQLite. SQL Server quotes as it does.</summary>
    Sqlite,
}

/// <summary>What a call is. Calls that are alike in all three are one step of the event.</summary>
/// <param name="Kind"><c>db</c>, <c>http</c>, <c>cache</c>, <c>queue</c>, or a lower-case word of your own.</param>
/// <param name="Name">What is asked, with no data in it, such as <c>send receipt</c>.</param>
/// <param name="Target">Who is asked: a host, a database or a queue.</param>
public readonly partial record struct CallDetails(string Kind, string Name, string? Target = null)
{
    private const int MostSegments = 12;

    /// <summary>A word, with few enough capitals not to be a random token; or an API's version.</summary>
    [GeneratedRegex(
        @"^(?:v[0-9]{1,2}(?:[a-z]{1,8}[0-9]?)?|oauth2|(?=.{0,32}\z)(?:[a-z_.$~-]*[A-Z]){0,4}[a-z_.$~-]*)\z")]
    private static partial Regex FixedSegment { get; }

    /// <summary>Describes a statement: values become <c>?</c>, lists of them one <c>?</c>, and comments go.</summary>
    public static CallDetails OfSql(string statement, SqlDialect dialect, string? target = null) =>
        new("db", SqlName.Of(statement ?? "", dialect), target);

    /// <summary>
    /// Describes a request to an absolute URL: the query goes, and each segment of the path that is no plain word
    /// becomes <c>:id</c>.
    /// </summary>
    public static CallDetails OfHttp(string method, Uri url)
    {
        var segments = url.AbsolutePath.Split('/', MostSegments + 2).Take(MostSegments + 1)
            .Select(segment => FixedSegment.IsMatch(segment) ? segment : ":id");
        return new("http", $"{method.ToUpperInvariant()} {string.Join('/', segments)}", url.Authority);
    }
}

/// <summary>How a call has ended.</summary>
public readonly record struct CallResult
{
    /// <summary>The HTTP status of the answer. From 500 on, the call has failed.</summary>
    public int? Status { get; init; }

    /// <summary>For a cache: how many of the keys that were read it had.</summary>
    public int Hits { get; init; }

    /// <summary>For a cache: how many of them it did not have.</summary>
    public int Misses { get; init; }

    /// <summary>What the call threw. It does not become the event's error, since the application may recover.</summary>
    public Exception? Error { get; init; }
}
