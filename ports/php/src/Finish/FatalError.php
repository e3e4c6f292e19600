<?php

declare(strict_types=1);

namespace Wide\Finish;

use Error;

/**
 * Stands in an event for an error that ended PHP, and so was never thrown.
 *
 * @internal
 */
final class FatalError extends Error
{
    private const TYPES = E_ERROR | E_PARSE | E_CORE_ERROR | E_COMPILE_ERROR | E_USER_ERROR | E_RECOVERABLE_ERROR;

    /** The error that is ending the script, if one is. */
    public static function last(): ?self
    {
        $last = error_get_last();
        if ($last === null || ($last['type'] & self::TYPES) === 0) {
            return null;
        }
        // The trace of an uncaught exception shows the start of each argument.
        $error = new self(preg_replace('/^(#\d+ .*?: [^(\n]+)\(.*$/m', '$1()', $last['message']) ?? '');
        $error->file = $last['file'];
        $error->line = $last['line'];

        return $error;
    }
}
