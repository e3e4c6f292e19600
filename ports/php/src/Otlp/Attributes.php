<?php

declare(strict_types=1);

namespace Wide\Otlp;

use stdClass;

/**
 * An event's members as OTLP attributes, in their JSON form and with the names of the semantic conventions.
 *
 * @internal
 */
final class Attributes
{
    /** The members that go by another name, or have a field of their own. */
    private const OF_HTTP = ['method', 'path', 'route', 'status'];
    private const OF_ERROR = ['name', 'message', 'stack'];
    private const OF_EVENT = [
        'timestamp', 'message', 'level', 'trace_id', 'span_id', 'duration_ms', 'service', 'environment', 'version',
        'commit', 'region', 'http', 'error',
    ];

    /** @return list<array<string, mixed>> Those of an event, but for what a record or its resource has a field for. */
    public static function ofEvent(stdClass $event): array
    {
        [$http, $error] = [$event->http ?? null, $event->error ?? null];
        $isInTrace = self::hexId($event->trace_id ?? null, 32) !== null;
        $flat = self::present([
            'http.request.method' => $http->method ?? null,
            'url.path' => $http->path ?? null,
            'http.route' => $http->route ?? null,
            'http.response.status_code' => $http->status ?? null,
            'error.type' => $error->code ?? $error->name ?? null,
            'exception.type' => $error->name ?? null,
            'exception.message' => $error->message ?? null,
            'exception.stacktrace' => $error->stack ?? null,
            'trace_id' => $isInTrace ? null : $event->trace_id ?? null,
            'span_id' => $isInTrace && self::hexId($event->span_id ?? null, 16) ? null : $event->span_id ?? null,
        ]);
        self::flatten(array_diff_key((array) $http, array_flip(self::OF_HTTP)), $flat, 'http.');
        self::flatten(array_diff_key((array) $error, array_flip(self::OF_ERROR)), $flat, 'error.');
        self::flatten(array_diff_key((array) $event, array_flip(self::OF_EVENT)), $flat);
        $attributes = self::keyValues($flat);
        // Always a double, or a backend would see two types in one column.
        if (isset($event->duration_ms)) {
            $attributes[] = ['key' => 'duration_ms', 'value' => ['doubleValue' => $event->duration_ms]];
        }

        return $attributes;
    }

    /**
     * @param array<mixed> $members Nested objects are flattened.
     * @return list<array<string, mixed>>
     */
    public static function of(array $members): array
    {
        $flat = [];
        self::flatten($members, $flat);

        return self::keyValues($flat);
    }

    /**
     * @param array<mixed> $members
     * @return array<mixed> Those that are not null.
     */
    public static function present(array $members): array
    {
        return array_filter($members, static fn (mixed $member): bool => $member !== null);
    }

    /** An id, if it is that many lower-case hex digits and not all zeros, as tracing backends require. */
    public static function hexId(?string $id, int $digits): ?string
    {
        return preg_match("/^(?!0+$)[0-9a-f]{{$digits}}$/D", $id ?? '') === 1 ? $id : null;
    }

    /**
     * A path that is taken, as `{"a.b": 1, "a": {"b": 2}}` makes one, gets a suffix.
     *
     * @param array<mixed> $members
     * @param array<mixed> $flat
     */
    private static function flatten(array $members, array &$flat, string $prefix = ''): void
    {
        foreach ($members as $name => $value) {
            if ($value instanceof stdClass && (array) $value !== []) {
                self::flatten((array) $value, $flat, "$prefix$name.");

                continue;
            }
            for ($path = $prefix . $name, $suffix = 2; array_key_exists($path, $flat); $suffix++) {
                $path = "$prefix$name#$suffix";
            }
            $flat[$path] = $value;
        }
    }

    /**
     * @param array<mixed> $members
     * @return list<array<string, mixed>>
     */
    private static function keyValues(array $members): array
    {
        $pair = static fn (int|string $key, mixed $value): array => ['key' => "$key", 'value' => self::any($value)];

        return array_map($pair, array_keys($members), $members);
    }

    /** @return array<string, mixed>|stdClass */
    private static function any(mixed $value): array|stdClass
    {
        return match (true) {
            is_string($value) => ['stringValue' => $value],
            is_bool($value) => ['boolValue' => $value],
            is_int($value) && abs($value) < 2 ** 53 => ['intValue' => "$value"],
            is_numeric($value) => ['doubleValue' => $value],
            is_array($value) => ['arrayValue' => ['values' => array_map(self::any(...), $value)]],
            $value === null => new stdClass(),
            default => ['kvlistValue' => ['values' => self::keyValues((array) $value)]],
        };
    }
}
