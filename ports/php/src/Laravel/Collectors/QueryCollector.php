<?php

declare(strict_types=1);

namespace Wide\Laravel\Collectors;

use Illuminate\Contracts\Events\Dispatcher;
use Illuminate\Database\Events\QueryExecuted;
use Wide\Laravel\Collector;
use Wide\Wide;

/** Counts queries in `db.queries`, and sums their time in `timings.db`. */
final class QueryCollector implements Collector
{
    public function __construct(private readonly Wide $wide)
    {
    }

    public function register(Dispatcher $events): void
    {
        $events->listen(QueryExecuted::class, function (QueryExecuted $query): void {
            $logger = $this->wide->loggerIfOpen();
            $logger?->increment('db.queries');
            $logger?->addTiming('db', (float) $query->time);
        });
    }
}
