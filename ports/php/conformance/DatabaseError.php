<?php

declare(strict_types=1);

namespace Wide\Conformance;

use Exception;

/** The protocol's `database` error. */
final class DatabaseError extends Exception
{
    public function __construct(string $message, public readonly int $errno, public readonly string $sql)
    {
        parent::__construct($message);
    }
}
