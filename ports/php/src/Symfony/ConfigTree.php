<?php

declare(strict_types=1);

namespace Wide\Symfony;

use Symfony\Component\Config\Definition\Builder\ArrayNodeDefinition;
use Symfony\Component\Config\Definition\Builder\NodeBuilder;
use Wide\Calls\Propagation;
use Wide\Level;

/**
 * The bundle's configuration. It checks names and types; the core checks ranges, when the bundle boots.
 *
 * @internal
 */
final class ConfigTree
{
    public static function build(ArrayNodeDefinition $root): void
    {
        $options = $root->children();
        foreach (['service', 'environment', 'version', 'commit', 'region', 'level'] as $name) {
            $options->scalarNode($name)->info('From WIDE_' . strtoupper($name) . ' and its kin by default.');
        }
        $options->scalarNode('output')
            ->info('Where events go: a file, a stream such as php://stderr, or .wide/logs for files that rotate.')
            ->cannotBeEmpty()
            ->defaultValue('%kernel.logs_dir%/wide.ndjson');
        self::strings($options, 'drains', 'Ids of Wide\Drains\Drain services, which replace "output".');
        $options->scalarNode('sampler')->info('The id of a Wide\Sample\Sampler service, which replaces "sampling".');
        self::sampling($options->arrayNode('sampling')->addDefaultsIfNotSet()->children());
        self::redact($options->arrayNode('redact')->canBeDisabled()->children());

        $limits = $options->arrayNode('limits')->children();
        foreach (['string_bytes', 'depth', 'members', 'logs', 'event_bytes'] as $name) {
            $limits->integerNode($name);
        }
        $options->booleanNode('calls')
            ->info('Whether Doctrine, HttpClient and Messenger are recorded, and each message gets an event.')
            ->defaultFalse();
        $options->booleanNode('trace')->info('Whether each event is a span. As "calls" by default.');
        $options->variableNode('propagate')
            ->info('The hosts that get an event\'s ids: true for all, false for none, or a list of globs.')
            ->defaultTrue()
            ->validate()->always(Propagation::check(...));
        $options->booleanNode('stacks')->defaultTrue();
        $options->booleanNode('exit_hooks')
            ->info('Whether open events are written on exit, a fatal error, SIGTERM or SIGINT.')
            ->defaultTrue();

        self::strings($options, 'include', 'Only paths that match one of these globs get an event.');
        self::strings($options, 'exclude', 'Paths that match one of these globs get none.');
        $route = $options->arrayNode('routes')
            ->info('By glob over the path. The first that matches counts.')
            ->normalizeKeys(false)
            ->useAttributeAsKey('glob')
            ->arrayPrototype()
            ->children();
        $route->scalarNode('service');
        $route->variableNode('fields');
        $options->enumNode('problems')
            ->info('Whether errors are answered as application/problem+json. "auto" spares browsers and debugging.')
            ->values([true, false, 'auto'])
            ->defaultValue('auto');
        self::strings($options, 'exclude_commands', 'Globs over the names of commands that get no event.')
            ->defaultValue(['messenger:consume', '_complete']);
    }

    private static function sampling(NodeBuilder $sampling): void
    {
        $rates = $sampling->arrayNode('rates')->info('The share of events that is kept, from 0 to 1.')->children();
        foreach (Level::cases() as $level) {
            $rates->floatNode($level->value);
        }
        $rule = $sampling->arrayNode('keep')
            ->info('An event is kept if it meets all the conditions of any rule.')
            ->arrayPrototype()
            ->children();
        $rule->integerNode('status');
        $rule->floatNode('duration_ms');
        $rule->scalarNode('path');
        $rule->floatNode('percentile');
        $sampling->integerNode('seed');
        $sampling->scalarNode('window')
            ->info('The id of the Wide\Sample\DurationWindow service that a percentile rule uses.')
            ->defaultValue('wide.duration_window');
    }

    private static function redact(NodeBuilder $redact): void
    {
        self::strings($redact, 'keys', 'Names to mask besides the built-in ones.');
        self::strings($redact, 'paths', 'Globs over the dotted paths to mask.');
        self::strings($redact, 'allow', 'Globs over the dotted paths never to mask.');
        self::strings($redact, 'patterns', 'Regular expressions, with delimiters, whose matches are masked.');
        $redact->booleanNode('ip');
        $redact->booleanNode('phone');
    }

    private static function strings(NodeBuilder $parent, string $name, string $info): ArrayNodeDefinition
    {
        $list = $parent->arrayNode($name)->info($info);
        $list->scalarPrototype()->cannotBeEmpty();

        return $list;
    }
}
