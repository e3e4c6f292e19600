<?php

declare(strict_types=1);

namespace Wide\Calls;

use Wide\Utf8;

/** What a call is. Calls that are alike in all three members are one step of the event. */
final class CallDetails
{
    private const MOST_CHARACTERS = 500;
    private const MOST_BYTES_READ = 80_000;
    private const MOST_SEGMENTS = 12;
    private const DEFAULT_PORTS = ['http' => 80, 'https' => 443];

    /** An API's version, or a word with few enough capitals not to be a random token. */
    private const FIXED_SEGMENT = '/^(?:v\d{1,2}(?:[a-z]{1,8}\d?)?|oauth2'
        . '|(?!(?:[^A-Z]*+[A-Z]){5})[A-Za-z_.$~-]{0,32})$/D';

    public readonly string $name;
    public readonly ?string $target;

    /**
     * @param string $kind `db`, `http`, `cache`, `queue`, or a lower-case word of your own.
     * @param string $name What is asked, with no data in it, such as `send receipt`.
     * @param string|null $target Who is asked: a host, a database or a queue.
     */
    public function __construct(public readonly string $kind, string $name, ?string $target = null)
    {
        $this->name = self::shortened($name);
        $this->target = $target === null || $target === '' ? null : self::shortened($target);
    }

    /** Describes a statement without its data: values become `?`, a list of them one `?`, and comments go. */
    public static function sql(string $statement, SqlDialect $dialect, ?string $target = null): self
    {
        return new self('db', SqlName::of($statement, $dialect), $target);
    }

    /** Describes a request without its data: the query goes, and each segment that is no plain word becomes `:id`. */
    public static function http(string $method, string $url): self
    {
        preg_match('~^(?:(?:([^:/?#]+):)?//(?:[^/?#]*@)?([^/?#]*?)(?::(\d*))?(?=[/?#]|$))?([^?#]*)~D', $url, $parts);
        [, $scheme, $host, $port, $path] = $parts + ['', '', '', '', ''];
        $isDefaultPort = $port === '' || (int) $port === (self::DEFAULT_PORTS[strtolower($scheme)] ?? null);
        $segments = array_map(
            static fn (string $segment): string => preg_match(self::FIXED_SEGMENT, $segment) === 1 ? $segment : ':id',
            array_slice(explode('/', $path ?: '/', self::MOST_SEGMENTS + 2), 0, self::MOST_SEGMENTS + 1),
        );
        $target = strtolower($host) . ($isDefaultPort ? '' : ":$port");

        return new self('http', strtoupper($method) . ' ' . implode('/', $segments), $target);
    }

    /** Cuts the middle out of a long name. Its end says more, as a query's `FROM` and `WHERE` do. */
    private static function shortened(string $text): string
    {
        if (\strlen($text) <= self::MOST_CHARACTERS) {
            return $text;
        }
        $text = Utf8::repair(substr($text, 0, self::MOST_BYTES_READ));

        return preg_replace('/^(.{250}).{4,}(.{247})$/Dsu', '$1 … $2', $text) ?? $text;
    }
}
