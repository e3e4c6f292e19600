<?php

declare(strict_types=1);

namespace Wide\Conformance;

use RuntimeException;
use stdClass;

/** Turns the `config` of a scenario into options. */
final class Configuration
{
    private const SPELLINGS = [
        'stringBytes' => 'string_bytes',
        'eventBytes' => 'event_bytes',
        'durationMs' => 'duration_ms',
    ];

    /** @return array<string, mixed> */
    public static function toOptions(stdClass $config): array
    {
        $options = self::respell($config);
        $options['enrich'] = array_map(self::enricher(...), $config->enrich ?? []);
        foreach ($config->sampling->keep ?? [] as $index => $rule) {
            if (isset($rule->throws)) {
                $options['sampling']['keep'][$index] = self::broken(...);
            } elseif (isset($rule->where)) {
                $options['sampling']['keep'][$index] = static fn (array $event): bool
                    => self::valueAt($event, $rule->where) === $rule->equals;
            }
        }
        foreach ($config->redact->patterns ?? [] as $index => $pattern) {
            // Not the flag `u`, with which PHP lets `\d` match the digits of every script.
            $options['redact']['patterns'][$index] = "\x01(*UTF)$pattern\x01";
        }

        return $options;
    }

    private static function respell(mixed $value): mixed
    {
        if (!is_array($value) && !is_object($value)) {
            return $value;
        }
        $options = [];
        foreach ($value as $name => $member) {
            $options[self::SPELLINGS[$name] ?? $name] = self::respell($member);
        }

        return $options;
    }

    private static function enricher(stdClass $spec): callable
    {
        return match (true) {
            isset($spec->throws) => self::broken(...),
            isset($spec->fields) => static fn (): mixed => (new Values())->build($spec->fields),
            default => static fn (array $event): array
                => is_scalar($value = self::valueAt($event, $spec->copy)) ? [$spec->to => $value] : [],
        };
    }

    private static function valueAt(mixed $value, string $path): mixed
    {
        foreach (explode('.', $path) as $step) {
            $value = is_scalar($value) ? null : ((array) $value)[$step] ?? null;
        }

        return $value;
    }

    private static function broken(): never
    {
        throw new RuntimeException('broken on purpose');
    }
}
