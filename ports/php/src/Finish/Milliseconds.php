<?php

declare(strict_types=1);

namespace Wide\Finish;

/**
 * How a span of time is written (SPEC 2.3).
 *
 * @internal
 */
final class Milliseconds
{
    public static function rounded(float $milliseconds): float
    {
        return $milliseconds > 0 ? \floor($milliseconds * 100 + 0.5) / 100 : 0.0;
    }
}
