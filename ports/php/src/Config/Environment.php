<?php

declare(strict_types=1);

namespace Wide\Config;

use Wide\Level;
use Wide\Warnings;

/**
 * Reads the options that were not given from environment variables (SPEC 13).
 *
 * @internal
 */
final class Environment
{
    public const DEFAULT_SERVICE = 'app';

    private const VARIABLES = [
        'service' => [
            'WIDE_SERVICE', 'OTEL_SERVICE_NAME', 'SERVICE_NAME', 'K_SERVICE', 'FLY_APP_NAME',
            'AWS_LAMBDA_FUNCTION_NAME',
        ],
        'environment' => ['WIDE_ENVIRONMENT', 'APP_ENV'],
        'version' => ['WIDE_VERSION', 'SERVICE_VERSION', 'APP_VERSION'],
        'commit' => ['WIDE_COMMIT', 'GIT_COMMIT', 'COMMIT_SHA', 'GITHUB_SHA', 'VERCEL_GIT_COMMIT_SHA'],
        'region' => ['WIDE_REGION', 'AWS_REGION', 'FLY_REGION', 'VERCEL_REGION', 'DENO_REGION'],
    ];

    private const LEVEL_ALIASES = [
        'verbose' => 'debug',
        'notice' => 'info',
        'information' => 'info',
        'warning' => 'warn',
        'critical' => 'fatal',
        'off' => 'silent',
        'none' => 'silent',
    ];

    /**
     * @param array<string, mixed> $options
     * @param array<string, string> $platform
     * @return array<string, string> The service's name and the members that say where it runs.
     */
    public static function identity(array $options, array $platform): array
    {
        $identity = ['service' => self::DEFAULT_SERVICE];
        foreach (self::VARIABLES as $name => $variables) {
            $value = $options[$name] ?? '';
            if ($value === '') {
                $value = self::first($variables) ?? $platform[$name] ?? '';
            }
            if ($value !== '' && \is_string($value)) {
                $identity[$name] = $value;
            }
        }

        return $identity;
    }

    /** The rank of the lowest level that is written. */
    public static function threshold(Level|string|null $given, Warnings $warnings): int
    {
        $name = $given instanceof Level ? $given->value : $given;
        $name ??= \strtolower(self::first(['WIDE_LEVEL', 'LOG_LEVEL']) ?? 'info');
        $rank = Level::RANKS[self::LEVEL_ALIASES[$name] ?? $name] ?? null;
        if ($rank === null) {
            $known = implode(', ', array_keys(Level::RANKS));
            $warnings->report("WIDE_LEVEL or LOG_LEVEL was ignored. Use one of $known");
        }

        return $rank ?? Level::RANKS['info'];
    }

    /** A variable's value, unless that is empty. */
    public static function variable(string $name): ?string
    {
        return self::first([$name]);
    }

    /** @param list<string> $variables */
    private static function first(array $variables): ?string
    {
        // The dotenv loaders of the frameworks fill the superglobals alone.
        $env = $_ENV;
        $server = $_SERVER;
        foreach ($variables as $variable) {
            $value = $env[$variable] ?? $server[$variable] ?? \getenv($variable);
            if (\is_string($value) && $value !== '') {
                return $value;
            }
        }

        return null;
    }
}
