<?php

declare(strict_types=1);

namespace Wide\Finish;

/**
 * How a timed event's end decides its status, outcome and level (SPEC 7.2, 8.2, 8.3).
 *
 * @internal
 */
final class Conclusion
{
    /**
     * Adds what is known only at the end, and gives the least level that such an end calls for, if it calls for one.
     *
     * @param array<string, mixed> $event
     * @param 'aborted'|'interrupted'|null $cutShort
     */
    public static function settle(
        array &$event,
        ?RequestEnd $request,
        float $durationMs,
        bool $hasError,
        ?string $cutShort,
    ): ?string {
        $sent = $request?->sentStatus;
        if ($request?->route !== null) {
            $event['http']['route'] ??= $request->route;
        }
        if ($sent !== null) {
            $event['http']['status'] = $sent;
        }
        if ($request?->isStream) {
            $event['http'] += ['stream' => true];
        }
        $status = $sent ?? ((array) ($event['http'] ?? []))['status'] ?? 0;
        $event['duration_ms'] = Milliseconds::rounded($durationMs);
        $event['outcome'] = $cutShort ?? ($hasError || $status >= 500 ? 'error' : 'ok');

        return match (true) {
            $status >= 500 => 'error',
            $status >= 400, $cutShort !== null => 'warn',
            default => null,
        };
    }
}
