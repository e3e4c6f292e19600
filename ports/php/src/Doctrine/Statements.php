<?php

declare(strict_types=1);

namespace Wide\Doctrine;

use Closure;
use Wide\Calls\CallDetails;
use Wide\Calls\SqlDialect;
use Wide\Wide;

/**
 * Records the statements of one connection.
 *
 * @internal
 */
final class Statements
{
    public function __construct(
        private readonly SqlDialect $dialect,
        private readonly string $target,
        private readonly ?Wide $wide,
    ) {
    }

    /**
     * @template Result
     * @param Closure(): Result $run
     * @return Result
     */
    public function record(string $sql, Closure $run): mixed
    {
        $wide = $this->wide ?? Wide::default();

        return $wide->loggerIfOpen() === null
            ? $run()
            : $wide->recordCall(CallDetails::sql($sql, $this->dialect, $this->target), $run);
    }
}
