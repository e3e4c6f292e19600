<?php

declare(strict_types=1);

namespace Wide\Calls;

/**
 * The time during which at least one call of an event was open.
 *
 * @internal
 */
final class Waiting
{
    private int $open = 0;
    private float $since = 0.0;
    private float $before = 0.0;

    public function start(float $at): void
    {
        if ($this->open++ === 0) {
            $this->since = $at;
        }
    }

    public function end(float $at): void
    {
        $this->before = $this->totalAt($at);
        $this->since = $at;
        $this->open--;
    }

    /** Takes in a wait that was not known to be one until now, and that makes the total this much. */
    public function raiseTo(float $total, float $now): void
    {
        $this->before = \max($this->totalAt($now), $total);
        $this->since = $now;
    }

    public function totalAt(float $now): float
    {
        return $this->before + ($this->open > 0 ? $now - $this->since : 0.0);
    }
}
