<?php

declare(strict_types=1);

namespace Wide\Tests\Laravel;

use Illuminate\Contracts\Events\Dispatcher;
use Illuminate\Foundation\Events\LocaleUpdated;
use Wide\Laravel\Collector;
use Wide\Wide;

final class LocaleCollector implements Collector
{
    public function __construct(private readonly Wide $wide)
    {
    }

    public function register(Dispatcher $events): void
    {
        $events->listen(fn (LocaleUpdated $event) => $this->wide->loggerIfOpen()?->set('locale', $event->locale));
    }
}
