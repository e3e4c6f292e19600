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

    public static function add(EventLogger $logger): void
    {
        self::$loggers[\spl_object_id($logger)] = $logger;
        if (\count(self::$loggers) > self::MOST) {
            $logger->runtime->warnings->report('Too many events are open, so the oldest are written. Call emit()');
            self::$loggers[array_key_first(self::$loggers)]->interrupt();
        }
    }
}
