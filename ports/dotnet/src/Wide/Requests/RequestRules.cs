namespace Wide.Requests;

/// <summary>Decides by its path what a request's event is (SPEC 8.2, 8.5).</summary>
internal sealed class RequestRules(RequestOptions options)
{
    private readonly Glob[] _include = [.. options.Include.Select(ToGlob)];
    private readonly Glob[] _exclude = [.. options.Exclude.Select(ToGlob)];
    private readonly (Glob, RouteRule)[] _routes = [.. options.Routes.Select(rule => (ToGlob(rule.Path), rule))];

    /// <summary>The path of a request target or of an absolute URL, undecoded.</summary>
    public static string PathOf(string target)
    {
        var path = target.AsSpan();
        if (path.IndexOfAny('?', '#') is >= 0 and var end) path = path[..end];
        if (path.IndexOf('/') is > 0 and var slash && path[(slash - 1)..].StartsWith("://"))
        {
            path = path[(slash + 2)..];
            path = path.IndexOf('/') is >= 0 and var start ? path[start..] : default;
        }
        return path.IsEmpty ? "/" : path.Length == target.Length ? target : path.ToString();
    }

    public bool Excludes(string path) =>
        Glob.AnyMatches(_exclude, path) || (_include.Length > 0 && !Glob.AnyMatches(_include, path));

    public RouteRule? RuleFor(string path)
    {
        foreach (var (glob, rule) in _routes)
        {
            if (glob.Matches(path)) return rule;
        }
        return null;
    }

    private static Glob ToGlob(string glob) => new(glob, '/');
}
