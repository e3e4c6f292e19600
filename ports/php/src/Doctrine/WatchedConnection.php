<?php

declare(strict_types=1);

namespace Wide\Doctrine;

use Doctrine\DBAL\Driver\Connection;
use Doctrine\DBAL\Driver\Middleware\AbstractConnectionMiddleware;
use Doctrine\DBAL\Driver\Result;
use Doctrine\DBAL\Driver\Statement;
use Throwable;

/**
 * A connection that records its statements.
 *
 * @internal
 */
final class WatchedConnection extends AbstractConnectionMiddleware
{
    public function __construct(Connection $connection, private readonly Statements $statements)
    {
        parent::__construct($connection);
    }

    public function prepare(string $sql): Statement
    {
        try {
            return new WatchedStatement(parent::prepare($sql), $sql, $this->statements);
        } catch (Throwable $error) {
            // The call is the execution, except for a statement that never gets that far.
            return $this->statements->record($sql, static fn (): never => throw $error);
        }
    }

    public function query(string $sql): Result
    {
        return $this->statements->record($sql, fn (): Result => parent::query($sql));
    }

    public function exec(string $sql): int|string
    {
        return $this->statements->record($sql, fn (): int|string => parent::exec($sql));
    }

    public function beginTransaction(): void
    {
        $this->statements->record('BEGIN', parent::beginTransaction(...));
    }

    public function commit(): void
    {
        $this->statements->record('COMMIT', parent::commit(...));
    }

    public function rollBack(): void
    {
        $this->statements->record('ROLLBACK', parent::rollBack(...));
    }
}
