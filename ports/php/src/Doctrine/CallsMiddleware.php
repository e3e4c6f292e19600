<?php

declare(strict_types=1);

namespace Wide\Doctrine;

use Doctrine\DBAL\Driver;
use Doctrine\DBAL\Driver\Middleware;
use Wide\Wide;

/** Records the statements of a Doctrine DBAL 4 connection, and so those of the ORM, as calls of the current event. */
final class CallsMiddleware implements Middleware
{
    /**
     * @param string|null $target What the calls name as their target. The database's name by default.
     * @param Wide|null $wide The default instance, unless another is given.
     */
    public function __construct(private readonly ?string $target = null, private readonly ?Wide $wide = null)
    {
    }

    public function wrap(Driver $driver): Driver
    {
        return $driver instanceof WatchedDriver ? $driver : new WatchedDriver($driver, $this->target, $this->wide);
    }
}
