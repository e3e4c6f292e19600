<?php

declare(strict_types=1);

namespace Wide\Config;

use Closure;

/**
 * Makes checks of options. Each takes a value and its name, and throws `InvalidOption` if the value is wrong.
 *
 * @internal
 */
final class Check
{
    public static function that(string $expected, callable $holds): Closure
    {
        return static function (mixed $value, string $name) use ($expected, $holds): void {
            if (!$holds($value)) {
                $given = is_scalar($value) ? var_export($value, true) : get_debug_type($value);

                throw new InvalidOption($name, "must be $expected, not $given");
            }
        };
    }

    public static function boolean(): Closure
    {
        return self::that('true or false', is_bool(...));
    }

    public static function text(): Closure
    {
        return self::that('a string that is not empty', static fn (mixed $text) => is_string($text) && $text !== '');
    }

    public static function integer(int $least, int $most): Closure
    {
        return self::that(
            "an integer from $least to $most",
            static fn (mixed $value): bool => is_int($value) && $value >= $least && $value <= $most,
        );
    }

    public static function number(string $range, Closure $isInRange): Closure
    {
        return self::that(
            "a number $range",
            static fn (mixed $value): bool => (is_int($value) || is_float($value)) && $isInRange($value),
        );
    }

    /** @param class-string $class */
    public static function instance(string $class, bool $orCallable = false): Closure
    {
        return self::that(
            $orCallable ? "a $class or a callable" : "a $class",
            static fn (mixed $value): bool => $value instanceof $class || ($orCallable && is_callable($value)),
        );
    }

    public static function listOf(Closure $check): Closure
    {
        return static function (mixed $list, string $name) use ($check): void {
            self::that('a list', static fn (): bool => is_array($list) && array_is_list($list))($list, $name);
            foreach ($list as $index => $item) {
                $check($item, "$name.$index");
            }
        };
    }

    /**
     * Null counts as not given, so that an unset `env()` needs no care.
     *
     * @param array<string, Closure> $checks
     */
    public static function arrayOf(array $checks): Closure
    {
        return static function (mixed $options, string $name = '') use ($checks): void {
            self::that('an array', is_array(...))($options, $name);
            $prefix = $name === '' ? '' : "$name.";
            self::names($options, array_keys($checks), $prefix);
            foreach ($options as $key => $value) {
                if ($value !== null) {
                    $checks[$key]($value, $prefix . $key);
                }
            }
        };
    }

    /**
     * Refuses an option of any other name.
     *
     * @param array<mixed> $options
     * @param list<string> $known
     */
    public static function names(array $options, array $known, string $prefix = ''): void
    {
        foreach (array_diff(array_keys($options), $known) as $name) {
            throw new InvalidOption($prefix . $name, 'is unknown. Use any of: ' . implode(', ', $known));
        }
    }
}
