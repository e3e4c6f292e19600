namespace Wide.Values;

/// <summary>What a value is to the format (SPEC 2.2), which decides how it is masked and limited.</summary>
internal enum Role : byte
{
    /// <summary>The application's own.</summary>
    Application,
    /// <summary>A library member that may hold any value.</summary>
    Free,
    /// <summary>Never masked or cut.</summary>
    Fixed,
    /// <summary>A string that is cut but never masked.</summary>
    Id,
    /// <summary>A string of the library's.</summary>
    Text,
    /// <summary>An object of the library's that holds application members.</summary>
    Bag,
    Timings,
    Event,
    Http,
    Envelope,
    Envelopes,
    Line,
    Lines,
    Entry,
    Entries,
}

internal static class Roles
{
    /// <summary>The role of the items of an array with this role.</summary>
    public static Role OfItems(this Role array) => array switch
    {
        Role.Lines => Role.Line,
        Role.Entries => Role.Entry,
        Role.Envelopes => Role.Envelope,
        _ => Role.Application,
    };
}
