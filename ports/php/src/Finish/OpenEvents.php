<?php

declare(strict_types=1);

namespace Wide\Finish;

use Wide\Accumulate\EventLogger;

/**
 * The process's open timed events. They are held strongly, because `exit` frees local variables before any
 * shutdown function runs.
 *
 * @internal
 */
final class OpenEvents
{
    /** Bounds the memory of a long-lived worker that opens events and forgets them. */
    public const MOST = 10_000;

    /** @var array<int, EventLogger> By object id, oldest first. */
    public static array $loggers = [];
}
