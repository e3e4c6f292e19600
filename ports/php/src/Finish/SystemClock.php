<?php

declare(strict_types=1);

namespace Wide\Finish;

use Wide\Clock;

/**
 * The machine's own clocks.
 *
 * @internal
 */
final class SystemClock implements Clock
{
    public function now(): int
    {
        return (int) (\microtime(true) * 1000);
    }

    public function monotonic(): float
    {
        return \hrtime(true) / 1e6;
    }
}
