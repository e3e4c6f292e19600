using System.Globalization;
using System.Numerics;

namespace Wide.Values;

/// <summary>Converts the value types that become one JSON scalar (SPEC 3), without boxing them.</summary>
internal static class Scalars
{
    private const long LargestExact = 1L << 53;

    private static readonly Dictionary<Type, Delegate> Typed = [];
    private static readonly Dictionary<Type, Func<object, Node>> Boxed = [];

    static Scalars()
    {
        Add<bool>(Node.Of);
        Add<long>(Node.Of);
        Add<double>(Node.Of);
        Add<DateTimeOffset>(Node.Of);
        Add<int>(value => Node.Of(value));
        Add<uint>(value => Node.Of(value));
        Add<short>(value => Node.Of(value));
        Add<ushort>(value => Node.Of(value));
        Add<sbyte>(value => Node.Of(value));
        Add<byte>(value => Node.Of(value));
        Add<nint>(value => Node.Of(value));
        Add<nuint>(Integer);
        Add<ulong>(Integer);
        Add<Int128>(Integer);
        Add<UInt128>(Integer);
        Add<BigInteger>(Integer);
        Add<float>(AsWritten);
        Add<Half>(AsWritten);
        Add<decimal>(value => decimal.IsInteger(value) && Math.Abs(value) > LargestExact
            ? Node.Formatted(value, "F0")
            : AsWritten(value));
        Add<char>(value => Node.Formatted(value));
        Add<Guid>(value => Node.Formatted(value));
        Add<TimeSpan>(value => Node.Formatted(value, "c"));
        Add<DateOnly>(value => Node.Formatted(value, "O"));
        Add<TimeOnly>(value => Node.Formatted(value, "O"));
        // A time of no stated kind is taken as UTC, so that it reads the same on every machine.
        Add<DateTime>(value => Node.Of(new DateTimeOffset(
            value.Kind == DateTimeKind.Local ? value.ToUniversalTime().Ticks : value.Ticks, default)));
    }

    /// <summary>The conversion of a boxed scalar, if the type is one.</summary>
    public static Func<object, Node>? For(Type type) => Boxed.GetValueOrDefault(type);

    private static void Add<T>(Func<T, Node> convert)
        where T : struct
    {
        Typed[typeof(T)] = convert;
        Typed[typeof(T?)] = (T? value) => value is { } present ? convert(present) : Node.Null();
        Boxed[typeof(T)] = value => convert((T)value);
    }

    private static Node Integer<T>(T value)
        where T : IBinaryInteger<T> =>
        long.CreateSaturating(value) is >= -LargestExact and <= LargestExact and var small
            ? Node.Of(small)
            : Node.Formatted(value);

    // By way of its digits, since widening would turn 0.1f into 0.10000000149011612.
    private static Node AsWritten<T>(T value)
        where T : ISpanFormattable
    {
        Span<char> digits = stackalloc char[40];
        value.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
        return Node.Of(double.Parse(digits[..length], CultureInfo.InvariantCulture));
    }

    /// <summary>Holds the conversion of one type, if it is a scalar.</summary>
    public static class Of<T>
    {
        public static readonly Func<T, Node>? Convert = (Func<T, Node>?)Typed.GetValueOrDefault(typeof(T)) ?? ForEnum();

        private static Func<T, Node>? ForEnum()
        {
            var type = Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T);
            if (!type.IsEnum || Readers.HasJsonForm(type)) return null;
            var names = new Dictionary<ValueTuple<T>, string>();
            foreach (var number in Enum.GetValuesAsUnderlyingType(type))
            {
                var value = Enum.ToObject(type, number);
                names[new((T)value)] = value.ToString()!;
            }
            return value => names.TryGetValue(new(value), out var name) ? Node.Of(name)
                : value?.ToString() is { } text ? Node.Of(text)
                : Node.Null();
        }
    }
}
