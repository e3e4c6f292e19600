<?php

declare(strict_types=1);

namespace Wide\Laravel;

use Illuminate\Contracts\Events\Dispatcher;

/**
 * Writes to the current event as things happen. List one under `collectors` in `config/wide.php`. It lives as long
 * as the application, so it should keep nothing itself, and write through `Wide::loggerIfOpen()`.
 */
interface Collector
{
    /** Adds its listeners, once, at boot. */
    public function register(Dispatcher $events): void;
}
