<?php

declare(strict_types=1);

namespace Wide;

use RuntimeException;
use Throwable;

/** An error that says why it happened and how to fix it. Thrown out of a handler, it becomes a problem response. */
class WideError extends RuntimeException
{
    /** The HTTP status to answer with. */
    public readonly int $status;

    /** The `code` that was given. `getCode()` stays an integer, which much PHP code counts on. */
    public readonly ?string $errorCode;

    public readonly ?string $why;
    public readonly ?string $fix;
    public readonly ?string $link;

    /**
     * @param string $message What went wrong. The client sees it.
     * @param int $status From 400 to 599; any other counts as 500.
     * @param string|null $code A stable name for this kind of failure.
     * @param string|null $why Why it happened.
     * @param string|null $fix What to do about it.
     * @param string|null $link Where to read more.
     * @param Throwable|null $cause Logged, and never sent.
     * @param mixed $data Logged, and sent to the client.
     * @param array<mixed> $internal Logged, and never sent.
     */
    public function __construct(
        string $message,
        int $status = 500,
        ?string $code = null,
        ?string $why = null,
        ?string $fix = null,
        ?string $link = null,
        ?Throwable $cause = null,
        public readonly mixed $data = null,
        public readonly array $internal = [],
    ) {
        parent::__construct($message, 0, $cause);
        $this->status = $status >= 400 && $status <= 599 ? $status : 500;
        $this->errorCode = $code === '' ? null : $code;
        $this->why = $why === '' ? null : $why;
        $this->fix = $fix === '' ? null : $fix;
        $this->link = $link === '' ? null : $link;
    }
}
