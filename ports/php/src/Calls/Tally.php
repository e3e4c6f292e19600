<?php

declare(strict_types=1);

namespace Wide\Calls;

/**
 * The sums of some calls: those of one kind, or those of one step.
 *
 * @internal
 */
final class Tally
{
    public int $count = 0;
    public int $errors = 0;
    public int $open = 0;
    public int $mostRepeated = 0;
    public int $hits = 0;
    public int $misses = 0;

    /** The sum of the open calls' starts. */
    private float $openSince = 0.0;

    private float $ms = 0.0;

    public function start(float $at): void
    {
        $this->count++;
        $this->open++;
        $this->openSince += $at;
    }

    public function end(float $startedAt, float $at, bool $hasFailed): void
    {
        $this->openSince = --$this->open > 0 ? $this->openSince - $startedAt : 0.0;
        $this->ms += $at - $startedAt;
        $this->errors += (int) $hasFailed;
    }

    /** The time that they have taken by now, with those that are still open. */
    public function msAt(float $now): float
    {
        return $this->ms + $this->open * $now - $this->openSince;
    }
}
