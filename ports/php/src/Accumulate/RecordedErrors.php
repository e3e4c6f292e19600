<?php

declare(strict_types=1);

namespace Wide\Accumulate;

use stdClass;
use Throwable;
use Wide\Level;

/**
 * Decides where each error of one event goes (SPEC 6.3). An error is known by an identity: the object, or else a text.
 *
 * @internal
 */
final class RecordedErrors
{
    private mixed $latest;

    /**
     * The first three members say which call put the error in `error`, for the line that it may become.
     *
     * @param int $position The number of lines before that call.
     */
    public function __construct(
        public readonly string $level,
        public readonly float $atMs,
        public readonly int $position,
        public readonly mixed $standing,
        private bool $hasEnded,
    ) {
        $this->latest = $standing;
    }

    /**
     * Finds the error that a call at `error` or `fatal` was given beside its text.
     *
     * @return array{Throwable, mixed}|null The error, and the other fields.
     */
    public static function besideText(string $level, mixed $text, mixed $fields): ?array
    {
        if (!\is_string($text) || Level::RANKS[$level] < Level::RANKS['error']) {
            return null;
        }
        if ($fields instanceof Throwable) {
            return [$fields, null];
        }
        $members = is_array($fields) || $fields instanceof stdClass ? (array) $fields : [];
        foreach (['error', 'err', 'exception'] as $name) {
            if (($members[$name] ?? null) instanceof Throwable) {
                return [$members[$name], (object) array_diff_key($members, [$name => true])];
            }
        }

        return null;
    }

    /** Whether this error takes the place of the one in `error`. */
    public function yieldTo(mixed $identity, bool $endsWork): bool
    {
        return $endsWork && !$this->hasEnded && $identity !== $this->standing;
    }

    /** Notes an error that stays out of `error`, and tells whether it needs a line. */
    public function add(mixed $identity, bool $endsWork): bool
    {
        $isNew = $identity !== $this->standing && $identity !== $this->latest;
        $this->latest = $identity;
        $this->hasEnded = $this->hasEnded || $endsWork;

        return $isNew;
    }
}
