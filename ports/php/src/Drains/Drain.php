<?php

declare(strict_types=1);

namespace Wide\Drains;

use Wide\Level;

/** A place that events go to. A throw is reported and counted as a drop; it never reaches the application. */
interface Drain
{
    /** @param string $line The event as JSON, redacted and limited, with no line break. */
    public function write(string $line, Level $level): void;
}
