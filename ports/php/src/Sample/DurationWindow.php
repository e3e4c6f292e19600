<?php

declare(strict_types=1);

namespace Wide\Sample;

/** Remembers how long the latest requests took, for the `percentile` rule. */
interface DurationWindow
{
    /** How many durations are remembered. */
    public const SIZE = 1000;

    /**
     * Ranks a duration among those that are remembered, and then adds it in place of the oldest.
     *
     * @return array{int, int} How many were shorter, and how many there were.
     */
    public function rankAndAdd(float $milliseconds): array;
}
