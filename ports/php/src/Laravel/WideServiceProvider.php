<?php

declare(strict_types=1);

namespace Wide\Laravel;

use Illuminate\Contracts\Container\Container;
use Illuminate\Contracts\Debug\ExceptionHandler;
use Illuminate\Contracts\Http\Kernel;
use Illuminate\Http\Client\Factory as Http;
use Illuminate\Log\LogManager;
use Illuminate\Support\Facades\Facade;
use Illuminate\Support\ServiceProvider;
use Wide\Console\Commands;
use Wide\CurrentLogger;
use Wide\HttpFoundation\Requests;
use Wide\Log;
use Wide\Logger;
use Wide\Monolog\WideHandler;
use Wide\Wide;

/** Gives each request, queued job and Artisan command one event. Laravel discovers it by itself. */
final class WideServiceProvider extends ServiceProvider
{
    private const CONFIG = __DIR__ . '/../../config/wide.php';

    public function register(): void
    {
        $this->mergeConfigFrom(self::CONFIG, 'wide');
        $config = $this->app->make('config');
        if (!$config->has('logging.channels.wide')) {
            $config->set('logging.channels.wide', ['driver' => 'monolog', 'handler' => WideHandler::class]);
        }

        $this->app->singleton(Wide::class, static fn (Container $app) => (new Configuration($app))->wide());
        $this->app->singleton(Requests::class, static fn (Container $app) => (new Configuration($app))->requests());
        $this->app->singleton(Commands::class, static fn (Container $app) => (new Configuration($app))->commands());
        $this->app->singleton(Logger::class, CurrentLogger::class);
        $this->app->singleton(Log::class, static fn (Container $app): Log => $app->make(Wide::class)->log());

        // LogManager takes no macros. One that another package has replaced is left alone.
        $this->app->extend('log', static fn (object $log): object
            => $log::class === LogManager::class ? WideLogManager::replacing($log) : $log);
        Facade::clearResolvedInstance('log');
    }

    public function boot(): void
    {
        $this->publishes([self::CONFIG => $this->app->configPath('wide.php')], 'wide-config');
        $wide = $this->app->make(Wide::class)->makeDefault();

        $requests = $this->app->make(Requests::class);
        $this->callAfterResolving(Kernel::class, static function (Kernel $kernel) use ($requests): void {
            $kernel->prependMiddleware(WideMiddleware::class);
            // The one hook that runs after all of the terminating callbacks.
            $kernel->whenRequestLifecycleIsLongerThan(-1, $requests->reset(...));
        });
        $this->callAfterResolving(ExceptionHandler::class, (new Exceptions($requests, $wide))->register(...));

        $events = $this->app->make('events');
        $this->app->make(JobEvents::class)->register($events);
        $this->app->make(CommandEvents::class)->register($events);
        $configuration = new Configuration($this->app);
        foreach ($configuration->collectors() as $collector) {
            $collector->register($events);
        }
        if ($configuration->recordsCalls()) {
            $announcer = new Calls\Announcer($wide);
            (new Calls\DatabaseCalls($announcer))->register($events);
            (new Calls\CacheCalls($announcer))->register($events);
            (new Calls\QueueCalls($announcer))->register($events);
            // The client's own events cannot add a header, and miss an error or a redirect.
            $middleware = $configuration->httpMiddleware();
            $this->callAfterResolving(Http::class, static fn (Http $http) => $http->globalMiddleware($middleware));
        }
    }
}
