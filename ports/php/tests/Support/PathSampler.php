<?php

declare(strict_types=1);

namespace Wide\Tests\Support;

use Wide\Sample\Sampler;

/** Keeps the requests for `/kept` alone. */
final class PathSampler implements Sampler
{
    public function sample(array $event, bool $mustKeep): float
    {
        return $event['http']['path'] === '/kept' ? 0.5 : 0;
    }
}
