<?php

declare(strict_types=1);

namespace Wide\Tests\Support;

use Closure;
use Monolog\Handler\FilterHandler;
use Monolog\Logger as Monolog;
use Psr\Log\LoggerInterface;
use Symfony\Bundle\FrameworkBundle\FrameworkBundle;
use Symfony\Bundle\FrameworkBundle\Kernel\MicroKernelTrait;
use Symfony\Component\DependencyInjection\Loader\Configurator\ContainerConfigurator;
use Symfony\Component\HttpKernel\Kernel;
use Symfony\Component\Routing\Loader\Configurator\RoutingConfigurator;
use Wide\Symfony\WideBundle;

use function Symfony\Component\DependencyInjection\Loader\Configurator\inline_service;
use function Symfony\Component\DependencyInjection\Loader\Configurator\service;

/** A real Symfony application with the bundle, whose services are autowired and autoconfigured. */
final class SymfonyKernel extends Kernel
{
    use MicroKernelTrait;

    /**
     * @param array<string, mixed> $wide The bundle's configuration.
     * @param array<string, array{class-string, string}> $routes Each path's controller.
     * @param list<class-string> $services
     * @param (Closure(ContainerConfigurator): void)|null $configure Adds to the rest.
     */
    public function __construct(
        private readonly string $folder,
        private readonly array $wide,
        private readonly array $routes = [],
        private readonly array $services = [],
        private readonly ?Closure $configure = null,
    ) {
        parent::__construct('prod', false);
    }

    public function registerBundles(): iterable
    {
        return [new FrameworkBundle(), new WideBundle()];
    }

    public function getProjectDir(): string
    {
        return $this->folder;
    }

    protected function getContainerClass(): string
    {
        // One process may build several containers.
        return 'Container' . md5($this->folder);
    }

    private function configureContainer(ContainerConfigurator $container): void
    {
        $container->extension('framework', [
            'secret' => 'not a secret',
            'http_method_override' => false,
            'handle_all_throwables' => true,
            'php_errors' => ['log' => true],
        ]);
        $container->extension('wide', $this->wide);
        $services = $container->services()->defaults()->autowire()->autoconfigure()->public();
        foreach ([...$this->services, ...array_column($this->routes, 0)] as $class) {
            $services->set($class);
        }
        // Warnings go into the event, as MonologBundle would have it with a handler of type `service`.
        $warnings = inline_service(FilterHandler::class)->args([service('wide.monolog_handler'), 'warning']);
        $services->set('logger', Monolog::class)->args(['app', [$warnings]])->autowire(false);
        $services->alias(LoggerInterface::class, 'logger');
        $this->configure?->__invoke($container);
    }

    private function configureRoutes(RoutingConfigurator $routes): void
    {
        foreach ($this->routes as $path => $controller) {
            $routes->add(trim(preg_replace('/\W+/', '_', $path), '_'), $path)->controller($controller);
        }
    }
}
