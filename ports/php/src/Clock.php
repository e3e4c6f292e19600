<?php

declare(strict_types=1);

namespace Wide;

/** Where time comes from. Tests may bring their own. */
interface Clock
{
    /** Milliseconds since 1970. */
    public function now(): int;

    /** Milliseconds since any fixed moment, which never run backwards. */
    public function monotonic(): float;
}
