<?php

declare(strict_types=1);

namespace Wide\Conformance;

use Closure;
use DateTimeImmutable;
use Exception;
use JsonSerializable;
use ReflectionProperty;
use RuntimeException;
use stdClass;
use Throwable;
use Wide\Bytes;
use Wide\WideError;

/** Builds the values that the protocol's tags stand for. An object is an array with names wherever it can be. */
final class Values
{
    /** @var array<string, mixed> */
    private array $kept = [];

    /** Keeps an object as one, because only that has an identity and can be changed in place. */
    public function keep(string $name, mixed $spec): void
    {
        $value = $this->build($spec);
        $this->kept[$name] = is_array($value) && !array_is_list($value) ? (object) $value : $value;
    }

    public function mutate(string $name, string $key, mixed $value): void
    {
        $this->kept[$name]->$key = $value;
    }

    public function build(mixed $spec): mixed
    {
        if (!$spec instanceof stdClass) {
            return is_array($spec) ? array_map($this->build(...), $spec) : $spec;
        }
        $tag = array_key_first((array) $spec) ?? '';
        $value = ((array) $spec)[$tag] ?? null;

        return match ($tag) {
            '$int' => (int) $value,
            '$float' => ['NaN' => NAN, 'Infinity' => INF, '-Infinity' => -INF, '-0' => -0.0][$value],
            '$date' => new DateTimeImmutable($value),
            '$bytes' => new Bytes(str_repeat("\0", $value)),
            '$map' => self::object(array_column($this->build($value), 1, 0)),
            '$set' => $value,
            '$absent' => static fn () => null,
            '$json' => self::serializable(static fn (): mixed => $value),
            '$unreadable' => self::serializable(static fn () => throw new RuntimeException('unreadable')),
            '$broken' => implode("\xFC", $value),
            '$text' => implode(array_map(static fn ($part) => is_array($part) ? str_repeat(...$part) : $part, $value)),
            '$list' => array_fill(0, $spec->count, $this->build($value)),
            '$cycle' => self::cycle((object) $this->members($value), $spec->key),
            '$ref' => $this->kept[$value],
            '$error' => self::error($this->members($value)),
            default => self::object($this->members($spec)),
        };
    }

    /** @return array<mixed> */
    private function members(stdClass $spec): array
    {
        return array_map($this->build(...), (array) $spec);
    }

    /** @param array<mixed> $members */
    private static function object(array $members): mixed
    {
        return array_is_list($members) ? (object) $members : $members;
    }

    private static function cycle(stdClass $object, string $key): stdClass
    {
        return $object->$key = $object;
    }

    private static function serializable(Closure $form): JsonSerializable
    {
        return new class ($form) implements JsonSerializable {
            public function __construct(private readonly Closure $form)
            {
            }

            public function jsonSerialize(): mixed
            {
                return ($this->form)();
            }
        };
    }

    /** @param array<string, mixed> $details */
    private static function error(array $details): Throwable
    {
        $kind = $details['kind'] ?? 'wide';
        unset($details['kind']);
        $error = match ($kind) {
            'wide' => new WideError(...['internal' => (array) ($details['internal'] ?? [])] + $details),
            'plain' => new PlainError($details['message'], previous: $details['cause'] ?? null),
            'database' => new DatabaseError(...$details),
            'group' => new GroupError(...$details),
        };
        if ($details['circular'] ?? false) {
            (new ReflectionProperty(Exception::class, 'previous'))->setValue($error, $error);
        }

        return $error;
    }
}
