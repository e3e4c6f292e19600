<?php

declare(strict_types=1);

namespace Wide\Config;

use Closure;
use IteratorAggregate;
use Wide\Clock;
use Wide\Drains\Drain;
use Wide\Enricher;
use Wide\Globs;
use Wide\Level;
use Wide\Redact\Names;
use Wide\Sample\DurationWindow;
use Wide\Sample\Sampler;

/**
 * Refuses wrong options (SPEC 13).
 *
 * @internal
 */
final class Options
{
    private const NAMES = [
        'service', 'environment', 'version', 'commit', 'region', 'level', 'sampling', 'sampler', 'redact', 'limits',
        'stacks', 'enrich', 'drains', 'exit_hooks', 'clock', 'new_id', 'trace',
    ];

    private const GREATEST_LIMIT = 2 ** 28;

    /** @param array<mixed> $options */
    public static function check(array $options): void
    {
        foreach ($options as $name => $value) {
            // A server builds the instance anew for each request, so the usual values pass without a check being made.
            $isPlainlyRight = match ($name) {
                'service', 'environment', 'version', 'commit', 'region' => \is_string($value) && $value !== '',
                'stacks', 'exit_hooks', 'trace' => \is_bool($value),
                'drains' => \is_array($value) && \count($value) === 1 && ($value[0] ?? null) instanceof Drain,
                'redact', 'limits', 'enrich' => $value === [],
                default => false,
            };
            if (!$isPlainlyRight) {
                Check::names([$name => $value], self::NAMES);
                if ($value !== null) {
                    self::checkOf($name, $value)($value, $name);
                }
            }
        }
    }

    private static function checkOf(string $name, mixed $value): Closure
    {
        return match ($name) {
            'service' => Check::text(),
            'environment', 'version', 'commit', 'region' => Check::that('a string', is_string(...)),
            'level' => Check::that(
                'one of ' . implode(', ', array_keys(Level::RANKS)),
                static fn (): bool => $value instanceof Level || (is_string($value) && isset(Level::RANKS[$value])),
            ),
            'sampling' => self::sampling(...),
            'sampler' => Check::instance(Sampler::class),
            'redact' => is_bool($value) ? Check::boolean() : self::redact(...),
            'limits' => Check::arrayOf([
                'string_bytes' => Check::integer(32, self::GREATEST_LIMIT),
                'depth' => Check::integer(4, 128),
                'members' => Check::integer(1, self::GREATEST_LIMIT),
                'logs' => Check::integer(0, self::GREATEST_LIMIT),
                'event_bytes' => Check::integer(1024, self::GREATEST_LIMIT),
            ]),
            'stacks', 'exit_hooks', 'trace' => Check::boolean(),
            // A container's lazy list is not walked, as its services may need the instance that is being made.
            'enrich' => $value instanceof IteratorAggregate
                ? Check::instance(IteratorAggregate::class)
                : Check::listOf(Check::instance(Enricher::class, orCallable: true)),
            'drains' => Check::listOf(Check::instance(Drain::class, orCallable: true)),
            'clock' => Check::instance(Clock::class),
            'new_id' => Check::that('a callable', is_callable(...)),
        };
    }

    private static function sampling(mixed $sampling, string $name): void
    {
        $rate = Check::number('from 0 to 1', static fn (int|float $rate): bool => $rate >= 0 && $rate <= 1);
        Check::arrayOf([
            'rates' => Check::arrayOf(array_fill_keys(array_column(Level::cases(), 'value'), $rate)),
            'keep' => Check::listOf(self::rule(...)),
            'seed' => Check::integer(0, 2 ** 32 - 1),
            'window' => Check::instance(DurationWindow::class),
        ])($sampling, $name);
    }

    private static function rule(mixed $rule, string $name): void
    {
        if (is_callable($rule)) {
            return;
        }
        Check::arrayOf([
            'status' => Check::integer(100, 999),
            'duration_ms' => Check::number('of 0 or more', static fn (int|float $ms): bool => $ms >= 0),
            'path' => Check::text(),
            'percentile' => Check::number('above 0 and below 100', static fn (int|float $p) => $p > 0 && $p < 100),
        ])($rule, $name);
        if (array_filter($rule, static fn (mixed $condition): bool => $condition !== null) === []) {
            throw new InvalidOption($name, 'must have a condition: status, duration_ms, path or percentile');
        }
    }

    private static function redact(mixed $redact, string $name): void
    {
        $globs = Check::listOf(
            Check::that('a path such as user.pin, people[*].street or headers["x-pin"]', Globs::isOfValues(...)),
        );
        Check::arrayOf([
            'keys' => Check::listOf(Check::that(
                'a name with a letter or a digit',
                static fn (mixed $key): bool => is_string($key) && Names::fold($key) !== '',
            )),
            'paths' => $globs,
            'allow' => $globs,
            'patterns' => Check::listOf(Check::that("a regular expression like '/ORD-\\d+/'", self::compiles(...))),
            'ip' => Check::boolean(),
            'phone' => Check::boolean(),
        ])($redact, $name);
    }

    private static function compiles(mixed $pattern): bool
    {
        set_error_handler(static fn (): bool => true);
        try {
            return is_string($pattern) && preg_match($pattern, '') !== false;
        } finally {
            restore_error_handler();
        }
    }
}
