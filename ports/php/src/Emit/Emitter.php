<?php

declare(strict_types=1);

namespace Wide\Emit;

/** A place that events go to. A throw is reported and counted as a drop; it never reaches the application. */
interface Emitter
{
    /**
     * @param string $line The event as JSON, redacted and limited, with no line break.
     * @param array<string, mixed> $event The same event. An object that PHP would take for a list is a stdClass.
     */
    public function emit(string $line, array $event): void;
}
