<?php

declare(strict_types=1);

namespace Wide\Emit;

use Wide\Level;

/** A place that events go to. A throw is reported and counted as a drop; it never reaches the application. */
interface Emitter
{
    /** @param string $line The event as JSON, redacted and limited, with no line break. */
    public function emit(string $line, Level $level): void;
}
