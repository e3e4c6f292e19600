<?php

declare(strict_types=1);

namespace Wide;

use Throwable;
use Wide\Redact\Redactor;

/**
 * Reports the library's own troubles through `error_log`, which is standard error unless PHP is told otherwise.
 *
 * @internal
 */
final class Warnings
{
    /** @var array<string, true> */
    private array $given = [];

    /** Reports each message once, so that a lasting fault does not flood the log. */
    public function report(string $message, ?Throwable $cause = null): void
    {
        if (isset($this->given[$message])) {
            return;
        }
        $this->given[$message] = true;
        if ($cause !== null) {
            $message .= ': ' . (new Redactor([]))->mask(Utf8::repair($cause->getMessage()), 1024);
        }
        error_log('wide: ' . preg_replace('/[\x00-\x1F\x7F]|\xC2[\x80-\x9F]/', ' ', $message));
    }
}
