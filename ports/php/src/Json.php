<?php

declare(strict_types=1);

namespace Wide;

use stdClass;

/**
 * How converted values are held, and written (SPEC 1).
 *
 * A JSON array is a list. A JSON object is an array with names, which is cheap to copy and to walk, except where PHP
 * would take that for a list (`{}`, `{"0": …}`): only then is it a stdClass, which is never changed.
 *
 * @internal
 */
final class Json
{
    public const TRUNCATED = '[Truncated]';

    public const FLAGS = \JSON_UNESCAPED_SLASHES | \JSON_UNESCAPED_UNICODE | \JSON_UNESCAPED_LINE_TERMINATORS;

    /** A number with an exponent, outside any string. */
    private const EXPONENT = '/"(?:[^"\\\\]++|\\\\.)*+"(*SKIP)(*FAIL)|(\d)\.(\d+)e([+-]\d+)/';

    /**
     * @param array<mixed> $members
     * @return array<mixed>|stdClass
     */
    public static function object(array $members): array|stdClass
    {
        return \array_is_list($members) ? (object) $members : $members;
    }

    /** @return array<mixed>|null The members of an object, or null for any other value. */
    public static function members(mixed $value): ?array
    {
        if (\is_array($value)) {
            return \array_is_list($value) ? null : $value;
        }

        return $value instanceof stdClass ? (array) $value : null;
    }

    /** Reads a line back. A NUL at the start of a name, which no PHP object can have, becomes U+FFFD. */
    public static function decode(string $line): stdClass
    {
        return json_decode(preg_replace('/(?<=[{,]")\\\\u0000/', '\\\\ufffd', $line), flags: JSON_THROW_ON_ERROR);
    }

    /** @param array<mixed> $value */
    public static function encode(array $value): string
    {
        return self::encodeIfSound($value, 512, JSON_INVALID_UTF8_SUBSTITUTE | JSON_THROW_ON_ERROR);
    }

    /**
     * @param array<mixed> $value
     * @return string|null Null if it holds broken Unicode, or nests more than `$depth` containers.
     */
    public static function encodeIfSound(array $value, int $depth, int $flags = 0): ?string
    {
        $precision = \ini_get('serialize_precision') === '-1' ? false : ini_set('serialize_precision', '-1');
        $json = \json_encode($value, self::FLAGS | $flags, $depth);
        if ($precision !== false) {
            ini_set('serialize_precision', $precision);
        }
        if ($json === false) {
            return null;
        }

        return \preg_match('/\.\d++e[+-]/', $json) === 1
            ? preg_replace_callback(self::EXPONENT, self::respell(...), $json) ?? $json
            : $json;
    }

    /**
     * PHP writes `1.0e-5` and `1.0e+21` where ECMAScript writes `0.00001` and `1e+21`.
     *
     * @param list<string> $match
     */
    private static function respell(array $match): string
    {
        [, $first, $rest, $exponent] = $match;
        $rest = rtrim($rest, '0');

        return match (true) {
            $exponent >= 21, $exponent < -6 => $first . ($rest === '' ? '' : ".$rest") . "e$exponent",
            $exponent < 0 => '0.' . str_repeat('0', -$exponent - 1) . $first . $rest,
            default => $first . str_pad($rest, (int) $exponent, '0'),
        };
    }
}
