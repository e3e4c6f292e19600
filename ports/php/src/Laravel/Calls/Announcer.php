<?php

declare(strict_types=1);

namespace Wide\Laravel\Calls;

use Wide\Calls\CallDetails;
use Wide\Calls\CallLog;
use Wide\Wide;

/**
 * Tells the current event of the calls that Laravel's events announce and confirm.
 *
 * @internal
 */
final class Announcer
{
    public function __construct(private readonly Wide $wide)
    {
    }

    /** That of the current event, if it is open. */
    public function log(): ?CallLog
    {
        return $this->wide->runtime->context->current()?->callLog();
    }

    /** @param class-string $client A class that the call's error would be thrown through. */
    public function announce(string $key, CallDetails $details, string $client): void
    {
        $log = $this->log();
        $log?->announced()->announce($log, $key, $details, $client);
    }

    public function confirm(string $key, bool $hasFailed = false): void
    {
        $log = $this->log();
        $log?->announced()->confirm($log, $key, $hasFailed);
    }
}
