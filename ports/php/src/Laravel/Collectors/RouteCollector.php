<?php

declare(strict_types=1);

namespace Wide\Laravel\Collectors;

use Illuminate\Contracts\Events\Dispatcher;
use Illuminate\Routing\Events\RouteMatched;
use Wide\Laravel\Collector;
use Wide\Wide;

/** Sets `http.route` to the template that matched, and `http.route_name` to its name. */
final class RouteCollector implements Collector
{
    public function __construct(private readonly Wide $wide)
    {
    }

    public function register(Dispatcher $events): void
    {
        $events->listen(RouteMatched::class, function (RouteMatched $event): void {
            $logger = $this->wide->loggerIfOpen();
            if ($logger === null || $logger->has('http.route')) {
                return;
            }
            $logger->set('http.route', '/' . ltrim($event->route->uri(), '/'));
            // The route cache makes up a name for each route that has none.
            $name = $event->route->getName();
            if ($name !== null && !str_starts_with($name, 'generated::')) {
                $logger->set('http.route_name', $name);
            }
        });
    }
}
