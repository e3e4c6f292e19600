<?php

declare(strict_types=1);

namespace Wide\Symfony;

use Symfony\Component\Config\ConfigCache;
use Symfony\Component\HttpKernel\CacheWarmer\CacheWarmerInterface;
use Symfony\Component\Routing\Route;
use Symfony\Component\Routing\RouterInterface;
use Throwable;

/**
 * Knows each route's path by its name. A request names only the route, and asking the router would load every route
 * anew, so the paths are kept in the kernel's cache.
 *
 * @internal
 */
final class RouteTemplates implements CacheWarmerInterface
{
    /** @var array<string, string>|null */
    private ?array $paths = null;

    public function __construct(
        private readonly ?RouterInterface $router,
        private readonly string $cacheDir,
        private readonly bool $isDebugging,
    ) {
    }

    public function of(string $name, mixed $locale): ?string
    {
        try {
            $this->paths ??= require $this->write($this->cacheDir);
        } catch (Throwable) {
            // A cache that is neither warm nor writable must not fail the request.
            $this->paths = [];
        }

        return (is_string($locale) ? $this->paths["$name.$locale"] ?? null : null) ?? $this->paths[$name] ?? null;
    }

    public function isOptional(): bool
    {
        return true;
    }

    public function warmUp(string $cacheDir, ?string $buildDir = null): array
    {
        return [$this->write($cacheDir)];
    }

    /** Gives the file's path, and writes the file unless it is fresh. */
    private function write(string $cacheDir): string
    {
        $cache = new ConfigCache("$cacheDir/wide_route_templates.php", $this->isDebugging);
        if (!$cache->isFresh()) {
            $routes = $this->router?->getRouteCollection();
            $paths = array_map(static fn (Route $route): string => $route->getPath(), $routes?->all() ?? []);
            $cache->write('<?php return ' . var_export($paths, true) . ";\n", $routes?->getResources());
        }

        return $cache->getPath();
    }
}
