<?php

declare(strict_types=1);

namespace Wide\Drains;

/** A drain that holds events back, to send them when nobody is waiting. */
interface BatchingDrain extends Drain
{
    /** Sends what it holds. `Wide::flush()` calls this, and so do Laravel and Symfony after each request and job. */
    public function flush(): void;

    /** How many events it has given up on. */
    public function dropped(): int;
}
