<?php

declare(strict_types=1);

namespace Wide\Doctrine;

use Doctrine\DBAL\Driver\Middleware\AbstractStatementMiddleware;
use Doctrine\DBAL\Driver\Result;
use Doctrine\DBAL\Driver\Statement;

/**
 * A prepared statement that records each execution, in the event that is current then.
 *
 * @internal
 */
final class WatchedStatement extends AbstractStatementMiddleware
{
    public function __construct(
        Statement $statement,
        private readonly string $sql,
        private readonly Statements $statements,
    ) {
        parent::__construct($statement);
    }

    public function execute(): Result
    {
        return $this->statements->record($this->sql, parent::execute(...));
    }
}
