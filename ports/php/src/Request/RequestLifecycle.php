<?php

declare(strict_types=1);

namespace Wide\Request;

use Wide\Config\Check;
use Wide\Globs;
use Wide\Wide;

/** Opens the events of requests. Every integration is built on it, and so can one for another framework be. */
final class RequestLifecycle
{
    private readonly ?Globs $include;
    private readonly ?Globs $exclude;

    /** @var list<array{Globs, array<string, mixed>}> */
    private array $routes = [];

    /**
     * @param array<string, mixed> $options `include` and `exclude` are lists of globs over the path. `routes` maps
     *     globs to a `service` and `fields` for the paths that match; the first that does counts.
     * @throws \Wide\Config\InvalidOption If an option is wrong.
     */
    public function __construct(private readonly Wide $wide, array $options = [])
    {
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
     * @param string $target The request's target or its absolute URL, as the client sent it.
     * @param array<string, string|list<string|null>> $headers By lower-case name.
     */
    public function start(string $method, string $target, array $headers = []): RequestScope
    {
        $isBarePath = \str_starts_with($target, '/') && !\str_contains($target, '?') && !\str_contains($target, '#');
        $path = $isBarePath ? $target : self::pathOf($target);
        $id = $trace = $route = null;
        if ($headers !== []) {
            $header = static fn (string $name): string => implode(', ', (array) ($headers[$name] ?? []));
            $trace = Ids::parseTraceparent($header('traceparent'));
            $ids = array_filter([$header('x-request-id'), $header('x-correlation-id')], Ids::isSane(...));
            $id = array_shift($ids) ?? $trace['trace_id'] ?? null;
        }
        $runtime = $this->wide->runtime;
        if ($this->exclude?->match($path) || $this->include?->match($path) === false) {
            return new RequestScope($runtime->discarding($id));
        }
        foreach ($this->routes as [$glob, $options]) {
            $route ??= $glob->match($path) ? $options : null;
        }

        $logger = $runtime->open(null, $id, ['method' => $method, 'path' => $path], $route['service'] ?? null);
        if ($trace !== null) {
            $logger->traceFlags = array_pop($trace);
            $logger->set($trace + ['span_id' => bin2hex(random_bytes(8))]);
        }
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
