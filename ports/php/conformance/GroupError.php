<?php

declare(strict_types=1);

namespace Wide\Conformance;

use Exception;
use Throwable;

/** The protocol's `group` error. */
final class GroupError extends Exception
{
    /** @param list<Throwable> $errors */
    public function __construct(string $message, public readonly array $errors)
    {
        parent::__construct($message);
    }
}
