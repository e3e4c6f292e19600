namespace Wide.Values;

/// <summary>What reflection can count on in an application that is trimmed, or compiled ahead of time.</summary>
internal static class Trimming
{
    /// <summary>Why reading the application's objects by reflection is sound.</summary>
    public const string TypesAreKept =
        "The package's Wide.targets keeps the application's own types whole. A type with nothing left is marked.";

    /// <summary>Whether the application was published so. Wide.targets sets the switch.</summary>
    public static bool IsOn { get; } = AppContext.TryGetSwitch("Wide.IsTrimmed", out var isOn) && isOn;
}
