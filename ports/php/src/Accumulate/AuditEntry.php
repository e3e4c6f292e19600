<?php

declare(strict_types=1);

namespace Wide\Accumulate;

use Wide\Json;

/**
 * Gives an audit entry its shape (SPEC 6.4).
 *
 * @internal
 */
final class AuditEntry
{
    /**
     * @param array<mixed> $given Converted fields.
     * @return array<string, mixed>
     */
    public static function from(array $given, string $timestamp): array
    {
        $entry = ['timestamp' => $timestamp, 'action' => 'unknown', 'outcome' => 'success'];
        $others = [];
        foreach ($given as $name => $value) {
            [$fits, $blank] = match ($name) {
                'action', 'reason' => [is_string($value), ''],
                'actor', 'target', 'changes' => [true, null],
                'outcome' => [in_array($value, ['success', 'failure', 'denied'], true), null],
                default => [false, null],
            };
            if (!$fits) {
                $others[$name] = $value;
            } elseif ($value !== $blank) {
                $entry[$name] = $value;
            }
        }
        if (array_key_exists('outcome', $others)) {
            $entry['outcome'] = 'failure';
        }

        return $others === [] ? $entry : $entry + ['fields' => Json::object($others)];
    }
}
