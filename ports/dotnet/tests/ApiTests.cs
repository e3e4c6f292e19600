using System.Reflection;
using System.Runtime.CompilerServices;
using Wide.AspNetCore;

namespace Wide.Tests;

public class ApiTests
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance
        | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private readonly NullabilityInfoContext _nullability = new();

    [Fact]
    public void The_API_is_as_recorded()
    {
        string[] present =
        [
            .. new[] { typeof(WideLog), typeof(WideLoggerProvider), typeof(WideClientInterceptor) }
                .SelectMany(each => each.Assembly.GetExportedTypes()).SelectMany(Describe)
                .Order(StringComparer.Ordinal),
        ];
        var snapshot = Port.PathOf("api.txt");
        var recorded = File.ReadAllLines(snapshot);

        Refuse(recorded.Except(present), "Released programs may use these, which have gone or changed:");
        if (Environment.GetEnvironmentVariable("RECORD_API") is { Length: > 0 })
        {
            File.WriteAllLines(snapshot, recorded = present);
        }
        Refuse(
            present.Except(recorded),
            "If these are to be kept for good, record them with RECORD_API=1 npm test -- dotnet");
    }

    private static void Refuse(IEnumerable<string> lines, string why) =>
        Assert.True(!lines.Any(), string.Join('\n', lines.Prepend(why)));

    private static bool IsOffered(MethodBase? method) =>
        method is { IsPublic: true } or { IsFamily: true } or { IsFamilyOrAssembly: true };

    private static string Words(params (bool Holds, string Word)[] words) =>
        string.Concat(words.Where(each => each.Holds).Select(each => $"{each.Word} "));

    /// <summary>A line for each thing that a program can depend on, the names of parameters included.</summary>
    private IEnumerable<string> Describe(Type type)
    {
        var members = type.GetMembers(Declared);
        // A new abstract member would break those who derive from a class, so its line names them all.
        var duties = members.OfType<MethodInfo>().Where(method => method.IsAbstract && IsOffered(method))
            .Select(method => $" must {method.Name}").Order(StringComparer.Ordinal);
        var traits = Words((type.IsAbstract, "abstract"), (type.IsSealed, "sealed"), (type.IsByRefLike, "ref"));
        yield return $"{type.FullName} {traits}: {Spell(type.BaseType)}{string.Concat(duties)}";
        foreach (var contract in type.GetInterfaces().Except(type.BaseType?.GetInterfaces() ?? []))
        {
            yield return $"{type.FullName} is {Spell(contract)}";
        }
        foreach (var line in members.SelectMany(DescribeMember)) yield return $"{type.FullName}.{line}";
    }

    private IEnumerable<string> DescribeMember(MemberInfo member) => member switch
    {
        FieldInfo { IsPublic: true, IsSpecialName: false } field =>
            [$"{field.Name} {Spell(field.FieldType)}{(field.IsLiteral ? $" = {field.GetRawConstantValue()}" : "")}"],
        PropertyInfo property => property.GetAccessors(nonPublic: true).Where(IsOffered).Select(accessor =>
            $"{property.Name} {Modifiers(accessor)}{Spell(_nullability.Create(property))} {Verb(accessor)}"),
        ConstructorInfo constructor when IsOffered(constructor) =>
            [$"new{Parameters(constructor)} {Modifiers(constructor)}".TrimEnd()],
        MethodInfo method when IsOffered(method) && method.Name.Split('_') is not ["get" or "set", _] =>
        [
            $"{method.Name}{TypeArguments(method.GetGenericArguments())}{Parameters(method)} {Modifiers(method)}"
                + Spell(_nullability.Create(method.ReturnParameter)),
        ],
        _ => [],
    };

    private static string Verb(MethodInfo accessor) => accessor.ReturnType != typeof(void) ? "get"
        : accessor.ReturnParameter.GetRequiredCustomModifiers().Contains(typeof(IsExternalInit)) ? "init" : "set";

    private static string Modifiers(MethodBase method) => Words(
        (!method.IsPublic, "protected"), (method.IsStatic, "static"), (method.IsVirtual && !method.IsFinal, "virtual"),
        (method.IsDefined(typeof(ExtensionAttribute)), "extension"));

    private string Parameters(MethodBase method) => $"({string.Join(", ", method.GetParameters().Select(parameter =>
        $"{Spell(_nullability.Create(parameter))} {parameter.Name}"
            + (parameter.HasDefaultValue ? $" = {parameter.DefaultValue ?? "default"}" : "")))})";

    private static string Spell(NullabilityInfo use) =>
        Spell(use.Type) + (use is { ReadState: NullabilityState.Nullable, Type.IsValueType: false } ? "?" : "");

    private static string Spell(Type? type) =>
        type is null ? "" : type.Name.Split('`')[0] + TypeArguments(type.GetGenericArguments());

    private static string TypeArguments(Type[] types) =>
        types is [] ? "" : $"<{string.Join(", ", types.Select(Spell))}>";
}
