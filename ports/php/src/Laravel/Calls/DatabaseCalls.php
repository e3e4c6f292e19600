<?php

declare(strict_types=1);

namespace Wide\Laravel\Calls;

use Illuminate\Contracts\Events\Dispatcher;
use Illuminate\Database\Connection;
use Illuminate\Database\Events\ConnectionEstablished;
use Illuminate\Database\Events\QueryExecuted;
use WeakMap;
use Wide\Calls\CallDetails;
use Wide\Calls\SqlDialect;

/**
 * Records the queries of Laravel's database connections, and so those of Eloquent.
 *
 * @internal
 */
final class DatabaseCalls
{
    /** @var WeakMap<Connection, true> A connection that reconnects is announced again. */
    private WeakMap $watched;

    public function __construct(private readonly Announcer $announcer)
    {
        $this->watched = new WeakMap();
    }

    public function register(Dispatcher $events): void
    {
        $events->listen(ConnectionEstablished::class, fn (object $event) => $this->watch($event->connection));
        $events->listen(QueryExecuted::class, fn (QueryExecuted $query) => $this->announcer->confirm($query->sql));
        // A provider that boots earlier may have connected.
        foreach (app()->resolved('db') ? app('db')->getConnections() : [] as $connection) {
            $this->watch($connection);
        }
    }

    private function watch(Connection $connection): void
    {
        if (!isset($this->watched[$connection])) {
            $this->watched[$connection] = true;
            $connection->beforeExecuting($this->announce(...));
        }
    }

    /** @param array<mixed> $bindings */
    private function announce(string $sql, array $bindings, Connection $connection): void
    {
        // Without its dispatcher a connection confirms nothing, and each of its queries would pass for failed.
        if ($this->announcer->log() !== null && $connection->getEventDispatcher() && !$connection->pretending()) {
            $dialect = SqlDialect::ofDriver((string) $connection->getDriverName());
            $target = basename((string) $connection->getDatabaseName());
            $this->announcer->announce($sql, CallDetails::sql($sql, $dialect, $target), Connection::class);
        }
    }
}
