<?php

declare(strict_types=1);

namespace Wide\Laravel\Collectors;

use Illuminate\Cache\Events\CacheHit;
use Illuminate\Cache\Events\CacheMissed;
use Illuminate\Contracts\Events\Dispatcher;
use Wide\Laravel\Collector;
use Wide\Wide;

/** Counts `cache.hits` and `cache.misses`. */
final class CacheCollector implements Collector
{
    public function __construct(private readonly Wide $wide)
    {
    }

    public function register(Dispatcher $events): void
    {
        $events->listen(CacheHit::class, fn () => $this->wide->loggerIfOpen()?->increment('cache.hits'));
        $events->listen(CacheMissed::class, fn () => $this->wide->loggerIfOpen()?->increment('cache.misses'));
    }
}
