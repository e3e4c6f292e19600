<?php

declare(strict_types=1);

namespace Wide\Pretty;

use stdClass;
use Wide\Json;

/**
 * Spells a value on one line, which no name or text in it can break out of.
 *
 * @internal
 */
final class Text
{
    /** What could move a terminal's cursor, fake a line or turn text around. */
    private const UNPRINTABLE = '/[\x00-\x1F\x7F-\x9F\x{61C}\x{200E}\x{200F}\x{2028}-\x{202E}\x{2066}-\x{2069}]/u';

    /** A string as it is, an object as `path=value` pairs, and anything else as JSON. */
    public static function of(mixed $value): string
    {
        $text = match (true) {
            is_string($value) => $value,
            $value instanceof stdClass => implode(' ', self::pairs($value, '')),
            default => self::json($value),
        };

        return preg_replace_callback(self::UNPRINTABLE, self::escape(...), $text);
    }

    /** @return list<string> */
    private static function pairs(mixed $value, string $path): array
    {
        $members = is_scalar($value) ? [] : (array) $value;
        if ($members === []) {
            $text = is_string($value) && preg_match('/^[^\s"=\\\\]+$/Du', $value) === 1 ? $value : self::json($value);

            return [$path === '' ? $text : preg_replace('/[\s"=]/u', '_', $path) . "=$text"];
        }
        $pairs = [];
        foreach ($members as $name => $member) {
            array_push($pairs, ...self::pairs($member, $path === '' ? "$name" : "$path.$name"));
        }

        return $pairs;
    }

    private static function json(mixed $value): string
    {
        return substr(Json::encode([$value]), 1, -1);
    }

    /** @param array{string} $match */
    private static function escape(array $match): string
    {
        return match (true) {
            $match[0] === "\n" => '\n',
            strlen($match[0]) === 1 => sprintf('\u%04x', ord($match[0])),
            default => trim(json_encode($match[0]), '"'),
        };
    }
}
