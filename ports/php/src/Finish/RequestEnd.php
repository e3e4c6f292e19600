<?php

declare(strict_types=1);

namespace Wide\Finish;

use Throwable;
use Wide\Accumulate\EventLogger;

/**
 * What an integration learns of a request on the way, and its event is told only at the end (SPEC 8.2, 8.3).
 *
 * @internal
 */
final class RequestEnd
{
    /** The status that was sent, if one was. */
    public ?int $sentStatus = null;

    /** The route that matched, if one did. */
    public ?string $route = null;

    /** An error that has left the handler. Its level hangs on the status. */
    public ?Throwable $thrown = null;

    /** Records that error, if there is one: at `warn` when the fault is the client's. */
    public function recordThrown(EventLogger $logger, bool $isAborted): void
    {
        if ($this->thrown !== null) {
            $isClients = $isAborted || ($this->sentStatus >= 400 && $this->sentStatus < 500);
            $logger->record($isClients ? 'warn' : 'error', $this->thrown);
        }
    }

    /**
     * The application's own route wins, and its own status does not.
     *
     * @param array<string, mixed> $event
     */
    public function completeHttp(array &$event): void
    {
        if ($this->route !== null) {
            $event['http']['route'] ??= $this->route;
        }
        if ($this->sentStatus !== null) {
            $event['http']['status'] = $this->sentStatus;
        }
    }
}
