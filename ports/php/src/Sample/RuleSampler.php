<?php

declare(strict_types=1);

namespace Wide\Sample;

use Closure;
use Wide\Config\InvalidOption;
use Wide\Globs;

/**
 * Samples by the `sampling` option: tail rules first, then a rate that every language applies alike (SPEC 10).
 *
 * @internal
 */
final class RuleSampler implements Sampler
{
    private const LEAST_WINDOW = 20;

    /** @var list<Closure|array<string, mixed>> */
    private array $rules = [];

    private ?DurationWindow $window = null;

    /** @param array<string, mixed> $options `rates`, `keep`, `seed` and `window`. */
    public function __construct(private readonly array $options)
    {
        foreach ($options['keep'] ?? [] as $rule) {
            if (is_callable($rule)) {
                $this->rules[] = $rule(...);
                continue;
            }
            $this->rules[] = ['path' => isset($rule['path']) ? new Globs([$rule['path']], '/') : null] + $rule;
            if (isset($rule['percentile'])) {
                $this->window ??= $options['window'] ?? self::defaultWindow();
            }
        }
    }

    public function sample(array $event, bool $mustKeep): float
    {
        $rank = isset($event['http'], $event['duration_ms']) ? $this->window?->rankAndAdd($event['duration_ms']) : null;
        if ($mustKeep) {
            return 1;
        }
        foreach ($this->rules as $rule) {
            if ($rule instanceof Closure ? $rule($event) : self::matches($rule, $event, $rank)) {
                return 1;
            }
        }
        $rate = $this->options['rates'][$event['level']] ?? 1;
        if ($rate >= 1) {
            return 1;
        }
        $hash = hexdec(hash('murmur3a', $event['request_id'], options: ['seed' => $this->options['seed'] ?? 0]));

        return $hash / 2 ** 32 < $rate ? $rate : 0;
    }

    /**
     * @param array<string, mixed> $rule
     * @param array<string, mixed> $event
     * @param array{int, int}|null $rank
     */
    private static function matches(array $rule, array $event, ?array $rank): bool
    {
        $http = (array) ($event['http'] ?? []);
        [$below, $count] = $rank ?? [0, 0];

        return (!isset($rule['status']) || ($http['status'] ?? 0) >= $rule['status'])
            && (!isset($rule['duration_ms']) || ($event['duration_ms'] ?? -1) >= $rule['duration_ms'])
            && (!isset($rule['path']) || (isset($http['path']) && $rule['path']->match($http['path'])))
            && (!isset($rule['percentile'])
                || ($count >= self::LEAST_WINDOW && $below * 100 >= $rule['percentile'] * $count));
    }

    private static function defaultWindow(): DurationWindow
    {
        if (in_array(PHP_SAPI, ['fpm-fcgi', 'cgi-fcgi', 'apache2handler', 'litespeed', 'cli-server'], true)) {
            throw new InvalidOption('sampling.window', 'must be given for a percentile rule, because this server '
                . 'forgets everything after each request. Use new ' . FileWindow::class . '($path)');
        }

        return new MemoryWindow();
    }
}
