using System.Globalization;
using Wide.Limit;
using Wide.Redact;

namespace Wide.Config;

/// <summary>Refuses wrong options by name (SPEC 13).</summary>
internal static class OptionChecks
{
    public static void Check(WideOptions options)
    {
        Require(options.Service is not "", "Service", "a name, or null for the default", options.Service);
        Require(options.Level is not { } level || Enum.IsDefined(level), "Level", "one of WideLevel", options.Level);
        RequireWait(options.ExitTimeout, "ExitTimeout");
        CheckSampling(options.Sampling);
        CheckRedaction(options.Redact);
        CheckLimits(options.Limits);
        CheckRequests(options.Requests);
        RequireEach(options.PropagateTo, "PropagateTo", "a glob for a host", host => host != "" && !host.Contains('/'));
        RequireEach(options.Enrich, "Enrich", "a delegate", _ => true);
        RequireEach(options.Drains, "Drains", "a drain that is not in use", drain => !drain.IsOpen);
        Require(options.Drains.Distinct().Count() == options.Drains.Count, "Drains", "different drains", "one twice");
        foreach (var drain in options.Drains) drain.Check();
    }

    public static void Require(bool holds, string option, string wanted, object? given)
    {
        if (holds) return;
        var shown = given is string text
            ? $"\"{text}\""
            : Convert.ToString(given ?? "null", CultureInfo.InvariantCulture);
        throw new ArgumentException($"wide: {option} must be {wanted}, but is {shown}.");
    }

    public static void RequireRange(long value, string option, long least, long most) =>
        Require(value >= least && value <= most, option, $"from {least} to {most}", value);

    public static void RequireWait(TimeSpan wait, string option) =>
        Require(wait >= TimeSpan.Zero && wait <= TimeSpan.FromDays(1), option, "from zero to one day", wait);

    private static void RequireEach<T>(IList<T> items, string option, string wanted, Func<T, bool> holds)
    {
        foreach (var (index, item) in items.Index())
        {
            Require(item is not null && holds(item), $"{option}[{index}]", wanted, item);
        }
    }

    private static void CheckSampling(SamplingOptions sampling)
    {
        RequireRange(sampling.Seed, "Sampling.Seed", 0, uint.MaxValue);
        foreach (var (level, rate) in sampling.Rates)
        {
            Require(level.IsWritable(), "each key of Sampling.Rates", "a level from Trace to Fatal", level);
            Require(
                rate is >= 0 and <= 1, $"Sampling.Rates[{level}]", "a fraction from 0 to 1, such as 0.1 for 10%", rate);
        }
        RequireEach(sampling.Keep, "Sampling.Keep", "a rule with a condition", rule => rule != new KeepRule());
        foreach (var (index, rule) in sampling.Keep.Index())
        {
            var name = $"Sampling.Keep[{index}]";
            if (rule.Status is { } status) RequireRange(status, $"{name}.Status", 100, 999);
            Require(rule.DurationMs is null or >= 0, $"{name}.DurationMs", "0 or more", rule.DurationMs);
            Require(
                rule.Percentile is null or (> 0 and < 100), $"{name}.Percentile", "between 0 and 100", rule.Percentile);
            Require(rule.Path is not "", $"{name}.Path", "a glob", rule.Path);
        }
    }

    private static void CheckRedaction(RedactOptions redact)
    {
        RequireEach(redact.Keys, "Redact.Keys", "a name with a letter or digit", key => SecretNames.Fold(key) != "");
        const string Wanted = "a path such as user.pin, people[*].street or headers[\"x-pin\"]";
        RequireEach(redact.Paths, "Redact.Paths", Wanted, Glob.ValueForm.IsMatch);
        RequireEach(redact.Allow, "Redact.Allow", Wanted, Glob.ValueForm.IsMatch);
        foreach (var (index, pattern) in redact.Patterns.Index())
        {
            try
            {
                Redactor.Compile(pattern);
            }
            catch (ArgumentException fault)
            {
                throw new ArgumentException(
                    $"wide: Redact.Patterns[{index}] must be a regular expression. {fault.Message}", fault);
            }
        }
    }

    private static void CheckLimits(LimitOptions limits)
    {
        RequireRange(limits.StringBytes, "Limits.StringBytes", Limits.LeastStringBytes, Limits.MostOfAny);
        RequireRange(limits.Depth, "Limits.Depth", 4, Limits.MostDepth);
        RequireRange(limits.Members, "Limits.Members", 1, Limits.MostOfAny);
        RequireRange(limits.Logs, "Limits.Logs", 0, Limits.MostOfAny);
        RequireRange(limits.EventBytes, "Limits.EventBytes", 1024, Limits.MostOfAny);
    }

    private static void CheckRequests(RequestOptions requests)
    {
        const string Wanted = "a glob that starts with / or *";
        static bool IsGlob(string? glob) => glob is ['/' or '*', ..];
        RequireEach(requests.Include, "Requests.Include", Wanted, IsGlob);
        RequireEach(requests.Exclude, "Requests.Exclude", Wanted, IsGlob);
        RequireEach(requests.Routes, "Requests.Routes", $"a rule whose Path is {Wanted}", rule => IsGlob(rule.Path));
        RequireEach(
            requests.Routes, "Requests.Routes", "a rule whose Service is not empty", rule => rule.Service is not "");
    }
}
