<?php

declare(strict_types=1);

namespace Wide\Request;

use Throwable;
use Wide\Config\Check;
use Wide\Globs;
use Wide\Wide;

/** Opens the events of requests. Every integration is built on it, and so can one for another framework be. */
final class RequestLifecycle
{
    /** As Laravel and Symfony give them by default, which need no check. */
    private const NO_OPTIONS = ['include' => [], 'exclude' => [], 'routes' => []];

    private ?Globs $include = null;
    private ?Globs $exclude = null;

    /** @var list<array{Globs, array<string, mixed>}> */
    private array $routes = [];

    /**
     * @param array<string, mixed> $options `include` and `exclude` are lists of globs over the path. `routes` maps
     *     globs to a `service` and `fields` for the paths that match; the first that does counts.
     * @throws \Wide\Config\InvalidOption If an option is wrong.
     */
    public function __construct(private readonly Wide $wide, array $options = [])
    {
        if ($options === [] || $options === self::NO_OPTIONS) {
            return;
        }
        $glob = Check::that(
            'a glob that starts with "/" or "*"',
            static fn (mixed $glob): bool => is_string($glob) && strspn($glob, '/*') > 0,
        );
        $anArray = Check::that('an array', is_array(...));
        $globs = Check::listOf($glob);
        Check::arrayOf(['include' => $globs, 'exclude' => $globs, 'routes' => $anArray])($options);
        $this->include = Globs::ofAny($options['include'] ?? null, '/');
        $this->exclude = Globs::ofAny($options['exclude'] ?? null, '/');
        foreach ($options['routes'] ?? [] as $pattern => $route) {
            $glob($pattern, "routes.$pattern");
            Check::arrayOf(['service' => Check::text(), 'fields' => $anArray])($route, "routes.$pattern");
            $this->routes[] = [new Globs([$pattern], '/'), $route];
        }
    }

    /**
     * Never throws: after a fault of its own, the request goes on without an event.
     *
     * @param string $target The request's target or its absolute URL, as the client sent it.
     * @param array<string, string|list<string|null>> $headers By lower-case name.
     */
    public function start(string $method, string $target, array $headers = []): RequestScope
    {
        try {
            return $this->open($method, $target, $headers);
        } catch (Throwable $error) {
            $this->wide->runtime->warnings->report("A request's event could not be opened", $error);

            return new RequestScope($this->wide->runtime->discarding(null));
        }
    }

    /** Whether a middleware further out has opened an event that `start()` would duplicate. */
    public function shares(RequestScope $outer): bool
    {
        return $outer->isOpenOn($this->wide);
    }

    /** @param array<string, string|list<string|null>> $headers */
    private function open(string $method, string $target, array $headers): RequestScope
    {
        $isBarePath = \str_starts_with($target, '/') && !\str_contains($target, '?') && !\str_contains($target, '#');
        $path = $isBarePath ? $target : self::pathOf($target);
        $caller = $headers === [] ? null : Caller::from($headers);
        $route = null;
        $runtime = $this->wide->runtime;
        if ($this->exclude?->match($path) || $this->include?->match($path) === false) {
            $logger = $runtime->discarding($caller?->requestId);
            $logger->carried = $caller?->carried;

            return new RequestScope($logger);
        }
        foreach ($this->routes as [$glob, $options]) {
            $route ??= $glob->match($path) ? $options : null;
        }

        $logger = $runtime->open($caller, null, ['method' => $method, 'path' => $path], $route['service'] ?? null);
        if (isset($route['fields'])) {
            $logger->set($route['fields']);
        }

        return new RequestScope($logger);
    }

    private static function pathOf(string $target): string
    {
        $path = preg_replace('~^[A-Za-z][A-Za-z0-9+.-]*://[^/?#]*|[?#].*~s', '', $target);

        return $path === '' ? '/' : $path;
    }
}
