<?php

declare(strict_types=1);

namespace Wide\Laravel\Collectors;

use Illuminate\Auth\Events\Authenticated;
use Illuminate\Contracts\Auth\Authenticatable;
use Illuminate\Contracts\Events\Dispatcher;
use Illuminate\Foundation\Http\Events\RequestHandled;
use Wide\Laravel\Collector;
use Wide\Wide;

/** Sets `user.id`, unless the application has. It never makes a guard look a user up. */
final class UserCollector implements Collector
{
    public function __construct(private readonly Wide $wide)
    {
    }

    public function register(Dispatcher $events): void
    {
        $events->listen(Authenticated::class, fn (Authenticated $event) => $this->collect($event->user));
        // Guards that read a token announce nothing.
        $events->listen(RequestHandled::class, function (): void {
            $auth = app()->resolved('auth') ? app('auth') : null;
            if ($auth?->hasResolvedGuards() && $auth->guard()->hasUser()) {
                $this->collect($auth->guard()->user());
            }
        });
    }

    private function collect(Authenticatable $user): void
    {
        $logger = $this->wide->loggerIfOpen();
        if ($logger !== null && !$logger->has('user.id')) {
            $logger->set('user.id', $user->getAuthIdentifier());
        }
    }
}
