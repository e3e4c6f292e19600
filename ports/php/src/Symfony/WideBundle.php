<?php

declare(strict_types=1);

namespace Wide\Symfony;

use Symfony\Component\Config\Definition\Configurator\DefinitionConfigurator;
use Symfony\Component\DependencyInjection\ContainerBuilder;
use Symfony\Component\DependencyInjection\Loader\Configurator\ContainerConfigurator;
use Symfony\Component\HttpKernel\Bundle\AbstractBundle;
use Wide\Config\InvalidOption;
use Wide\Console\Commands;
use Wide\CurrentLogger;
use Wide\Drains\Drain;
use Wide\Drains\Output;
use Wide\Enricher;
use Wide\HttpFoundation\Requests;
use Wide\Log;
use Wide\Logger;
use Wide\Monolog\WideHandler;
use Wide\Sample\FileWindow;
use Wide\Wide;

use function Symfony\Component\DependencyInjection\Loader\Configurator\inline_service;
use function Symfony\Component\DependencyInjection\Loader\Configurator\service;
use function Symfony\Component\DependencyInjection\Loader\Configurator\tagged_iterator;

/** Gives each main request and console command one event. Inject `Wide\Logger` to write to it. */
final class WideBundle extends AbstractBundle
{
    /** The tag of enrichers, which autoconfiguration gives to each `Wide\Enricher`. It takes a `priority`. */
    public const ENRICHER_TAG = 'wide.enricher';

    private const PASSED_ON = [
        'service', 'environment', 'version', 'commit', 'region', 'level', 'limits', 'stacks', 'exit_hooks',
    ];

    public function getPath(): string
    {
        return __DIR__;
    }

    public function configure(DefinitionConfigurator $definition): void
    {
        ConfigTree::build($definition->rootNode());
    }

    /** @param array<string, mixed> $config */
    public function loadExtension(array $config, ContainerConfigurator $container, ContainerBuilder $builder): void
    {
        $builder->registerForAutoconfiguration(Enricher::class)->addTag(self::ENRICHER_TAG);
        $services = $container->services();

        $services->set('wide.drain', Drain::class)
            ->factory([Output::class, 'drainFor'])
            ->args([$config['output'], '%kernel.project_dir%']);
        $services->set('wide.duration_window', FileWindow::class)->args(['%kernel.cache_dir%/wide-durations']);
        $platform = ['environment' => '%kernel.environment%'];
        $services->set(Wide::class)->public()->args([self::optionsOf($config), $platform]);
        $services->set(Logger::class, CurrentLogger::class)->args([service(Wide::class)]);
        $services->set(Log::class)->factory([service(Wide::class), 'log']);
        $services->set('wide.monolog_handler', WideHandler::class);

        $paths = ['include' => $config['include'], 'exclude' => $config['exclude'], 'routes' => $config['routes']];
        $services->set('wide.requests', Requests::class)
            ->public()
            ->args([service(Wide::class), $paths, $config['problems'], '%kernel.debug%'])
            ->tag('kernel.reset', ['method' => 'reset']);
        $services->set('wide.route_templates', RouteTemplates::class)
            ->args([service('router')->nullOnInvalid(), '%kernel.cache_dir%', '%kernel.debug%'])
            ->tag('kernel.cache_warmer');
        $services->set('wide.request_subscriber', RequestSubscriber::class)
            ->args([service('wide.requests'), service('wide.route_templates')])
            ->tag('kernel.event_subscriber');
        $services->set('wide.console_subscriber', ConsoleSubscriber::class)
            ->args([inline_service(Commands::class)->args([service(Wide::class), $config['exclude_commands']])])
            ->tag('kernel.event_subscriber');

        // A variable would arrive here as a placeholder, which is always true.
        if (!is_bool($config['calls'])) {
            throw new InvalidOption('calls', 'decides which services there are, so it cannot be a variable');
        }
        if ($config['calls']) {
            CallServices::add($services, $config['propagate']);
        }
    }

    /** Builds the services at once, so that a wrong value, also one from the environment, stops the boot. */
    public function boot(): void
    {
        $this->container->get(Wide::class)->makeDefault();
        $this->container->get('wide.requests');
    }

    /**
     * @param array<string, mixed> $config
     * @return array<string, mixed>
     */
    private static function optionsOf(array $config): array
    {
        $redact = $config['redact'];

        return array_intersect_key($config, array_flip(self::PASSED_ON)) + [
            'trace' => $config['trace'] ?? $config['calls'],
            'drains' => array_map(service(...), $config['drains'] ?: ['wide.drain']),
            'enrich' => tagged_iterator(self::ENRICHER_TAG),
            'redact' => $redact['enabled'] ? array_diff_key($redact, ['enabled' => true]) : false,
            'sampler' => isset($config['sampler']) ? service($config['sampler']) : null,
            'sampling' => ['window' => service($config['sampling']['window'])] + $config['sampling'],
        ];
    }
}
