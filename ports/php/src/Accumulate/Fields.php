<?php

declare(strict_types=1);

namespace Wide\Accumulate;

use Closure;
use Wide\Json;

/**
 * Writes converted values into an event, and keeps them out of the places where they do not fit (SPEC 4).
 *
 * @internal
 */
final class Fields
{
    /** The library's names, and the type that an application may give each. */
    public const RESERVED = [
        'wide' => 'none',
        'timestamp' => 'none',
        'level' => 'none',
        'service' => 'none',
        'request_id' => 'none',
        'duration_ms' => 'none',
        'outcome' => 'none',
        'error' => 'none',
        'logs' => 'none',
        'timings' => 'none',
        'sample_weight' => 'none',
        'truncated' => 'none',
        'late' => 'none',
        'fields' => 'none',
        'audit' => 'none',
        'audit_chain' => 'none',
        'message' => 'string',
        'operation' => 'string',
        'environment' => 'string',
        'version' => 'string',
        'commit' => 'string',
        'region' => 'string',
        'trace_id' => 'string',
        'span_id' => 'string',
        'parent_span_id' => 'string',
        'http' => 'object',
    ];

    private const HTTP = ['method' => true, 'path' => true, 'route' => true, 'status' => true];

    /**
     * @param array<mixed> $event
     * @param array<mixed> $fields
     */
    public static function set(array &$event, array $fields): void
    {
        foreach ($fields as $name => $value) {
            if (!isset(self::RESERVED[$name])) {
                $event[$name] = isset($event[$name]) ? self::merge($event[$name], $value) : $value;
            } elseif (self::RESERVED[$name] === 'string' && \is_string($value)) {
                $event[$name] = $value;
            } elseif ($name === 'http' && ($members = Json::members($value)) !== null) {
                self::setHttp($event, $members);
            } else {
                self::move($event, [$name => $value]);
            }
        }
    }

    /**
     * Merges a conventional object into the event. What the application has put there moves, unless it is one too.
     *
     * @param array<mixed> $event
     */
    public static function setOwn(array &$event, string $name, mixed $object): void
    {
        if (array_key_exists($name, $event) && Json::members($event[$name]) === null) {
            self::move($event, [$name => $event[$name]]);
        }
        self::set($event, [$name => $object]);
    }

    /**
     * Merges values into `fields`.
     *
     * @param array<mixed> $holder
     * @param array<string, mixed> $misfits
     */
    public static function move(array &$holder, array $misfits): void
    {
        $holder['fields'] = self::merge($holder['fields'] ?? null, $misfits);
    }

    /**
     * @param non-empty-list<string> $steps
     * @return array<mixed> The fields that have the value at that path.
     */
    public static function nest(array $steps, mixed $value): array
    {
        for ($index = \count($steps) - 1; $index > 0; $index--) {
            $value = Json::object([$steps[$index] => $value]);
        }

        return [$steps[0] => $value];
    }

    /**
     * @param array<mixed> $event
     * @param list<string> $steps
     */
    public static function has(array $event, array $steps): bool
    {
        $members = $event;
        foreach ($steps as $step) {
            if ($members === null || !array_key_exists($step, $members)) {
                return false;
            }
            $members = Json::members($members[$step]);
        }

        return true;
    }

    /**
     * @param array<mixed> $event
     * @param non-empty-list<string> $steps
     */
    public static function append(array &$event, array $steps, mixed $item, int $most): void
    {
        self::update($event, self::freePath($steps), static function (mixed &$list) use ($item, $most): void {
            if (!is_array($list) || !array_is_list($list)) {
                $list = $list === null ? [] : [$list];
            }
            // One item past the limit is what later shows that some were dropped.
            if (count($list) <= $most) {
                $list[] = $item;
            }
        });
    }

    /**
     * @param array<mixed> $event
     * @param non-empty-list<string> $steps
     */
    public static function increment(array &$event, array $steps, float $by): void
    {
        self::update($event, self::freePath($steps), static function (mixed &$number) use ($by): void {
            $number = Snapshot::float(is_int($number) || is_float($number) ? $number + $by : $by);
        });
    }

    public static function isStatus(mixed $value): bool
    {
        return \is_int($value) && $value >= 100 && $value <= 999;
    }

    public static function merge(mixed $old, mixed $new): mixed
    {
        // The same as Json::members() asks, without the calls.
        if (
            (\is_array($new) ? \array_is_list($new) : !\is_object($new))
            || (\is_array($old) ? \array_is_list($old) : !\is_object($old))
        ) {
            return $new;
        }
        $members = (array) $old;
        foreach ((array) $new as $name => $value) {
            $members[$name] = isset($members[$name]) ? self::merge($members[$name], $value) : $value;
        }

        return \is_array($old) ? $members : Json::object($members);
    }

    /**
     * @param array<mixed> $event
     * @param array<mixed> $members
     */
    private static function setHttp(array &$event, array $members): void
    {
        $misfits = [];
        foreach (array_intersect_key($members, self::HTTP) as $name => $value) {
            if ($name === 'status' ? !self::isStatus($value) : !is_string($value)) {
                $misfits[$name] = $value;
                unset($members[$name]);
            }
        }
        $event['http'] = self::merge($event['http'] ?? null, Json::object($members));
        if ($misfits !== []) {
            self::move($event, ['http' => $misfits]);
        }
    }

    /**
     * @param non-empty-list<string> $steps
     * @return non-empty-list<string>
     */
    private static function freePath(array $steps): array
    {
        $isFree = !isset(self::RESERVED[$steps[0]])
            || ($steps[0] === 'http' && isset($steps[1]) && !isset(self::HTTP[$steps[1]]));

        return $isFree ? $steps : ['fields', ...$steps];
    }

    /**
     * Lets `$change` change the value at a path. Each value is taken out while it changes, so that PHP need not copy
     * it, and so that no reference stays behind in the event.
     *
     * @param array<mixed> $members
     * @param non-empty-list<string> $steps
     */
    private static function update(array &$members, array $steps, Closure $change, int $index = 0): void
    {
        $name = $steps[$index];
        $value = $members[$name] ?? null;
        $members[$name] = null;
        if (isset($steps[$index + 1])) {
            $value = Json::members($value) ?? [];
            self::update($value, $steps, $change, $index + 1);
            $value = Json::object($value);
        } else {
            $change($value);
        }
        $members[$name] = $value;
    }
}
