<?php

declare(strict_types=1);

namespace Wide\Limit;

/**
 * How large an event may be (SPEC 12).
 *
 * @internal
 */
final class Limits
{
    /** How far past a cut secrets are searched for. */
    public const WINDOW_BYTES = 4096;

    /** The longest name, and the longest path in `truncated`. */
    public const NAME_BYTES = 256;

    private const LEAST_STRING_BYTES = 32;

    public function __construct(
        public readonly int $stringBytes,
        public readonly int $depth,
        public readonly int $members,
        public readonly int $logs,
        public readonly int $eventBytes,
    ) {
    }

    /** @param array<string, int|null> $options */
    public static function from(array $options): self
    {
        return new self(
            $options['string_bytes'] ?? 32_768,
            $options['depth'] ?? 16,
            $options['members'] ?? 1_000,
            $options['logs'] ?? 500,
            $options['event_bytes'] ?? 250_000,
        );
    }

    /** The next limits to try on an event that is too large, or null when no step is left (SPEC 12.4). */
    public function tightened(): ?self
    {
        $floor = max(intdiv($this->eventBytes, 256), self::LEAST_STRING_BYTES);
        $with = fn (int $stringBytes, int $members, int $logs): self
            => new self($stringBytes, $this->depth, $members, $logs, $this->eventBytes);

        return match (true) {
            $this->stringBytes > $floor => $with(max($this->stringBytes >> 1, $floor), $this->members, $this->logs),
            $this->members > 0, $this->logs > 0 => $with($this->stringBytes, $this->members >> 1, $this->logs >> 1),
            $this->stringBytes > self::LEAST_STRING_BYTES
                => $with(max($this->stringBytes >> 1, self::LEAST_STRING_BYTES), 0, 0),
            default => null,
        };
    }
}
