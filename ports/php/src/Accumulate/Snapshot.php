<?php

declare(strict_types=1);

namespace Wide\Accumulate;

use ArrayIterator;
use ArrayObject;
use BackedEnum;
use Closure;
use DateTimeImmutable;
use DateTimeInterface;
use DateTimeZone;
use Generator;
use JsonSerializable;
use Psr\Http\Message\StreamInterface;
use ReflectionReference;
use SplDoublyLinkedList;
use SplObjectStorage;
use Stringable;
use Throwable;
use UnitEnum;
use Wide\Bytes;
use Wide\Json;
use Wide\Limit\Limits;

/**
 * Converts what one event is handed into values that share nothing with the caller (SPEC 3), and keeps no more of
 * them than the limits could let through (SPEC 12.5). A closure is the absent value, and is given back as it is.
 *
 * @internal
 */
final class Snapshot
{
    /** What each value takes from the budget, besides its text. */
    public const COST = 16;

    private const SAFE_INTEGER = 2 ** 53;

    /** Up to this length a string is not measured, and counts as any other value. */
    private const SHORT_BYTES = 64;

    /** Stops objects whose JSON form is ever another such object. */
    private const MOST_ANCESTORS = 512;

    /** What is left of the event's budget. A call may overdraw it by one more budget, so that none is starved. */
    public int $room;

    /** Present from the first object of a conversion until `settle()`. */
    public ?Repeats $repeats = null;

    private readonly int $budget;
    private readonly int $repeatsBudget;
    private readonly int $depth;
    private readonly int $members;

    /** A string's window, and enough more to end its last character. */
    private readonly int $stringBytes;

    /** @param bool $isForClient Leaves out the parts of errors that are only for the log. */
    public function __construct(
        Limits $limits,
        public readonly bool $hasStacks,
        public readonly bool $isForClient = false,
    ) {
        $this->room = $this->budget = \max(16 * $limits->eventBytes, 4_000_000);
        $this->repeatsBudget = \max(2 * $limits->eventBytes, 500_000);
        $this->depth = $limits->depth;
        $this->members = $limits->members;
        $this->stringBytes = $limits->stringBytes + Limits::WINDOW_BYTES + 4;
    }

    public function refill(): void
    {
        $this->room = $this->budget;
    }

    /** @return array<mixed> The members of what was given where fields are expected. */
    public function fields(mixed $given): array
    {
        if (\is_array($given) && !\array_is_list($given)) {
            $members = $this->members($given, 1, []);

            return $this->repeats === null
                ? $members
                : $this->settle($members, fn (): array => $this->members($given, 1, []));
        }
        if ($given === null || $given === [] || $given instanceof Closure) {
            return [];
        }
        if ($given instanceof Throwable) {
            return ['error' => $this->envelope($given)];
        }
        $value = $this->value($given, 0);

        return Json::members($value) ?? ['value' => $value];
    }

    /** @return non-empty-list<string> A path's steps. Those that the depth limit will hide are not split. */
    public function steps(string $path): array
    {
        $steps = \explode('.', $path, $this->depth + 1);
        $this->room -= \strlen($path) + self::COST * \count($steps);

        return $steps;
    }

    /** What was given where a message is expected. */
    public function text(mixed $given): string
    {
        $value = $this->value($given, 1);

        return is_string($value) ? $value : substr(Json::encode([$value instanceof Closure ? null : $value]), 1, -1);
    }

    /** @return array<string, mixed> */
    public function envelope(mixed $error): array
    {
        $convert = fn (): array => (new Envelope($this, $this->members, 0, []))->of($error);

        return $this->settle($convert(), $convert);
    }

    /**
     * @param int $depth The least depth at which the value can come to stand.
     * @param array<int|string, mixed> $ancestors The objects and references that it is inside, by their ids.
     */
    public function value(mixed $value, int $depth, array $ancestors = []): mixed
    {
        $isOutermost = $this->repeats === null;
        $copy = $this->members([$value], $depth, $ancestors);
        if ($isOutermost && $this->repeats !== null) {
            $copy = $this->settle($copy, fn (): array => $this->members([$value], $depth, $ancestors));
        }

        return $copy[0] ?? ($value instanceof Closure ? $value : null);
    }

    /**
     * Ends the conversion of a whole value. If it met too many repeats, it is done again with fewer levels of them.
     *
     * @param Closure(): mixed $convert What gave `$copy`.
     */
    public function settle(mixed $copy, Closure $convert): mixed
    {
        // What is left should fit in the event, or shedding would cost the other fields too.
        while ($this->repeats = $this->repeats?->tightened(intdiv($this->repeatsBudget, 16))) {
            $this->room = $this->repeats->roomAtStart;
            $copy = $convert();
        }

        return $copy;
    }

    public function isExhausted(): bool
    {
        return $this->room < -$this->budget;
    }

    public static function float(float $number): int|float|string
    {
        if (!is_finite($number)) {
            return is_nan($number) ? 'NaN' : ($number > 0 ? 'Infinity' : '-Infinity');
        }

        return floor($number) === $number && abs($number) <= self::SAFE_INTEGER ? (int) $number : $number;
    }

    /**
     * Builds a new array, because the caller's may hold references through which it could still be changed.
     *
     * @param array<mixed> $values
     * @param int $depth That of the members.
     * @param array<int|string, mixed> $ancestors
     * @return array<mixed>
     */
    public function members(array $values, int $depth, array $ancestors, bool $isList = false): array
    {
        if (($this->room -= self::COST * \count($values)) < 0 && \count($values) > $this->members) {
            // What is left out costs nothing, so that the first members of a huge array still have room.
            $this->room += self::COST * (count($values) - $this->members - 1);
            $values = array_slice($values, 0, $this->members + 1, true);
        }
        $copy = [];
        foreach ($values as $name => $value) {
            if (\is_string($value)) {
                if (\strlen($value) > self::SHORT_BYTES) {
                    $value = $this->longText($value);
                }
            } elseif (\is_int($value)) {
                if ($value > self::SAFE_INTEGER || $value < -self::SAFE_INTEGER) {
                    $value = (string) $value;
                }
            } elseif (\is_array($value)) {
                // Only a reference can lead back to an array, and the way back is never the outermost step.
                $value = $depth > 1 && ($reference = ReflectionReference::fromArrayElement($values, $name))
                    ? $this->referenced($value, $reference->getId(), $depth, $ancestors)
                    : $this->array($value, $depth, $ancestors);
            } elseif (!\is_bool($value) && $value !== null) {
                if ($value instanceof Closure && !$isList) {
                    continue;
                }
                $value = \is_float($value) ? self::float($value) : $this->other($value, $depth, $ancestors);
            }
            $copy[$name] = $value;
        }

        return $copy;
    }

    private function longText(string $text): string
    {
        $this->room -= \min(\strlen($text), $this->stringBytes);

        return $this->isExhausted() ? Json::TRUNCATED : \substr($text, 0, $this->stringBytes);
    }

    /**
     * @param array<mixed> $array
     * @param array<int|string, mixed> $ancestors
     */
    public function array(array $array, int $depth, array $ancestors, bool $isObject = false): mixed
    {
        if ($depth >= $this->depth || $this->room < -$this->budget) {
            return Json::TRUNCATED;
        }
        if ($isObject || !\array_is_list($array)) {
            $members = $this->members($array, $depth + 1, $ancestors);

            return \array_is_list($members) ? (object) $members : $members;
        }
        if (\count($array) > $this->members) {
            $array = array_slice($array, 0, $this->members + 1);
        }

        return $this->members($array, $depth + 1, $ancestors, true);
    }

    /**
     * @param array<mixed> $array
     * @param array<int|string, mixed> $ancestors
     */
    private function referenced(array $array, string $id, int $depth, array $ancestors): mixed
    {
        return isset($ancestors[$id]) ? '[Circular]' : $this->array($array, $depth, $ancestors + [$id => true]);
    }

    /**
     * Converts an object or a resource.
     *
     * @param array<int|string, mixed> $ancestors
     */
    private function other(mixed $value, int $depth, array $ancestors): mixed
    {
        if (!is_object($value)) {
            return '[' . get_debug_type($value) . ']';
        }
        $id = spl_object_id($value);
        if (isset($ancestors[$id])) {
            return '[Circular]';
        }
        if (count($ancestors) > self::MOST_ANCESTORS || $this->isExhausted()) {
            return Json::TRUNCATED;
        }
        $ancestors[$id] = $value;
        $this->repeats ??= new Repeats($this, $this->room, $this->repeatsBudget);

        return $this->repeats->read($value, $depth, function () use ($value, $depth, $ancestors): mixed {
            try {
                return $this->object($value, $depth, $ancestors);
            } catch (Throwable) {
                return '[Unreadable]';
            }
        });
    }

    /**
     * Iterates nothing that iterating could use up, or could send to a database.
     *
     * @param array<int|string, mixed> $ancestors
     */
    private function object(object $value, int $depth, array $ancestors): mixed
    {
        return match (true) {
            $value instanceof Closure => null,
            $value instanceof Throwable => $depth >= $this->depth
                ? Json::TRUNCATED
                : (new Envelope($this, $this->members, $depth, $ancestors))->of($value),
            $value instanceof DateTimeInterface => DateTimeImmutable::createFromInterface($value)
                ->setTimezone(new DateTimeZone('UTC'))
                ->format('Y-m-d\TH:i:s.v\Z'),
            $value instanceof JsonSerializable
                && ($form = Eloquent::formOf($value) ?? $value->jsonSerialize()) !== $value
                => $this->value($form, $depth, $ancestors),
            $value instanceof BackedEnum => $this->value($value->value, $depth),
            $value instanceof UnitEnum => $value->name,
            $value instanceof Bytes => "[$value->length bytes]",
            $value instanceof StreamInterface => ($size = $value->getSize()) === null ? '[Stream]' : "[$size bytes]",
            $value instanceof Generator => '[Generator]',
            $value instanceof ArrayObject, $value instanceof ArrayIterator
                => $this->array($value->getArrayCopy(), $depth, $ancestors),
            $value instanceof SplDoublyLinkedList, $value instanceof SplObjectStorage
                => $this->array(iterator_to_array(clone $value, false), $depth, $ancestors),
            $value instanceof Stringable => $this->value((string) $value, $depth),
            default => $this->array(get_object_vars($value), $depth, $ancestors, isObject: true),
        };
    }
}
