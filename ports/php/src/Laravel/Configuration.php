<?php

declare(strict_types=1);

namespace Wide\Laravel;

use Closure;
use Illuminate\Contracts\Container\Container;
use Illuminate\Support\Arr;
use Illuminate\Support\LazyCollection;
use Wide\Calls\Propagation;
use Wide\Config\Check;
use Wide\Console\Commands;
use Wide\Drains\Drain;
use Wide\Drains\Output;
use Wide\Enricher;
use Wide\Guzzle\CallsMiddleware;
use Wide\HttpFoundation\Requests;
use Wide\Sample\DurationWindow;
use Wide\Sample\FileWindow;
use Wide\Sample\Sampler;
use Wide\Wide;

/**
 * Builds the library's parts from `config/wide.php`.
 *
 * @internal
 */
final class Configuration
{
    private const OF_REQUESTS = ['include', 'exclude', 'routes'];
    private const OF_LARAVEL = ['output', 'collectors', 'problems', 'exclude_commands', 'calls', 'propagate'];

    /** @var array<string, mixed> */
    private readonly array $config;

    public function __construct(private readonly Container $app)
    {
        $this->config = $app->make('config')->get('wide');
    }

    public function wide(): Wide
    {
        $options = Arr::except($this->config, [...self::OF_REQUESTS, ...self::OF_LARAVEL]);
        $options['drains'] = $this->drains();
        $options['trace'] ??= $this->recordsCalls();
        $options['sampler'] = $this->make($options['sampler'] ?? null, Sampler::class, 'sampler');
        if (($options['sampling'] ?? null) === ['rates' => [], 'keep' => []]) {
            unset($options['sampling']);
        } elseif (is_array($options['sampling'] ?? null)) {
            $window = $options['sampling']['window'] ?? new FileWindow(storage_path('framework/cache/wide-durations'));
            $options['sampling']['window'] = $this->make($window, DurationWindow::class, 'sampling.window');
        }
        // Made at the first event, since an enricher may need services that are not ready at boot.
        $this->checkAll('enrich', Enricher::class);
        $options['enrich'] = empty($options['enrich'])
            ? []
            : LazyCollection::make(fn () => yield from $this->makeAll('enrich', Enricher::class))->remember();

        $config = $this->app->make('config');

        return new Wide($options, ['service' => $config->get('app.name'), 'environment' => $config->get('app.env')]);
    }

    public function requests(): Requests
    {
        $options = Arr::only($this->config, self::OF_REQUESTS);
        $isDebugging = (bool) $this->app->make('config')->get('app.debug');

        return new Requests($this->app->make(Wide::class), $options, $this->config['problems'], $isDebugging);
    }

    public function commands(): Commands
    {
        return new Commands($this->app->make(Wide::class), $this->config['exclude_commands'] ?? []);
    }

    /** @return list<Collector> */
    public function collectors(): array
    {
        return $this->makeAll('collectors', Collector::class);
    }

    public function recordsCalls(): bool
    {
        // A configuration that was cached before an upgrade lacks the key.
        Check::boolean()($calls = $this->config['calls'] ?? false, 'calls');

        return $calls;
    }

    public function httpMiddleware(): CallsMiddleware
    {
        $propagate = Propagation::check($this->config['propagate'] ?? true);

        return new CallsMiddleware($propagate, $this->app->make(Wide::class));
    }

    /** @return list<Drain> Each is given as its class, or as `class => [its constructor's arguments]`. */
    private function drains(): array
    {
        $given = $this->config['drains'] ?? [];
        Check::that('a list', is_array(...))($given, 'drains');
        if ($given === []) {
            Check::text()($this->config['output'], 'output');

            return [Output::drainFor($this->config['output'], base_path())];
        }
        $drains = [];
        foreach ($given as $key => $value) {
            if (is_string($key)) {
                Check::that("its constructor's arguments, by name", is_array(...))($value, "drains.$key");
                self::classOf(Drain::class)($key, "drains.$key");
            }
            $drains[] = is_int($key) ? $this->make($value ?? '', Drain::class, "drains.$key") : new $key(...$value);
        }

        return $drains;
    }

    /**
     * @param class-string $type
     * @return list<object>
     */
    private function makeAll(string $key, string $type): array
    {
        $this->checkAll($key, $type);

        return array_map(fn (mixed $given): object => $this->make($given, $type, $key), $this->config[$key] ?? []);
    }

    /** @param class-string $type */
    private function checkAll(string $key, string $type): void
    {
        Check::listOf(self::classOf($type))($this->config[$key] ?? [], $key);
    }

    /** @param class-string $type */
    private function make(mixed $given, string $type, string $key): ?object
    {
        if ($given !== null) {
            self::classOf($type)($given, $key);
        }

        return is_string($given) ? $this->app->make($given) : $given;
    }

    /** @param class-string $type */
    private static function classOf(string $type): Closure
    {
        return Check::that("the name of a class that implements $type", static fn (mixed $given): bool
            => (is_string($given) || is_object($given)) && is_a($given, $type, allow_string: true));
    }
}
