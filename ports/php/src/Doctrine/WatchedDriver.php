<?php

declare(strict_types=1);

namespace Wide\Doctrine;

use Doctrine\DBAL\Driver;
use Doctrine\DBAL\Driver\Connection;
use Doctrine\DBAL\Driver\Middleware\AbstractDriverMiddleware;
use SensitiveParameter;
use Wide\Calls\CallDetails;
use Wide\Calls\SqlDialect;
use Wide\Wide;

/**
 * Makes connections that record their statements.
 *
 * @internal
 */
final class WatchedDriver extends AbstractDriverMiddleware
{
    public function __construct(Driver $driver, private readonly ?string $target, private readonly ?Wide $wide)
    {
        parent::__construct($driver);
    }

    public function connect(#[SensitiveParameter] array $params): Connection
    {
        $target = $this->target ?? $params['dbname'] ?? basename($params['path'] ?? '');
        // Under PHP-FPM each request connects anew, and waits for that.
        $connection = ($this->wide ?? Wide::default())->recordCall(
            new CallDetails('pool', 'connect', $target),
            fn (): Connection => parent::connect($params),
        );
        // Whatever other middleware stands in between, the converter of errors is the real driver's own.
        $dialect = SqlDialect::ofDriver($this->getExceptionConverter()::class);

        return new WatchedConnection($connection, new Statements($dialect, $target, $this->wide));
    }
}
