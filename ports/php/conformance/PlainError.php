<?php

declare(strict_types=1);

namespace Wide\Conformance;

use Exception;

/** The protocol's `plain` error. */
final class PlainError extends Exception
{
}
