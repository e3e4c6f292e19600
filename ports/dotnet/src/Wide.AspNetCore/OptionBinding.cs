using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.Configuration;

namespace Wide.AspNetCore;

/// <summary>
/// Reads options from configuration, by reflection: the binder's source generator sets no <c>init</c> property.
/// </summary>
internal static class OptionBinding
{
    private const DynamicallyAccessedMemberTypes Bound = DynamicallyAccessedMemberTypes.PublicProperties
        | DynamicallyAccessedMemberTypes.PublicConstructors | DynamicallyAccessedMemberTypes.PublicMethods
        | DynamicallyAccessedMemberTypes.Interfaces;

    private const string AllAreListed = "The dependencies list every type that is bound.";

    [DynamicDependency(Bound, typeof(WideOptions))]
    [DynamicDependency(Bound, typeof(SamplingOptions))]
    [DynamicDependency(Bound, typeof(KeepRule))]
    [DynamicDependency(Bound, typeof(RedactOptions))]
    [DynamicDependency(Bound, typeof(LimitOptions))]
    [DynamicDependency(Bound, typeof(RequestOptions))]
    [DynamicDependency(Bound, typeof(RouteRule))]
    [DynamicDependency(Bound, typeof(ICollection<>))]
    [DynamicDependency(Bound, typeof(IDictionary<WideLevel, double>))]
    [DynamicDependency(Bound, typeof(Dictionary<WideLevel, double>))]
    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = AllAreListed)]
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = AllAreListed)]
    public static void Bind(IConfiguration? section, WideOptions options) =>
        section?.Bind(options, binder => binder.ErrorOnUnknownConfiguration = true);
}
