<?php

declare(strict_types=1);

namespace Wide;

/** Marks a string as binary data, which is logged as its length alone: `"[12 bytes]"`. */
final class Bytes
{
    public readonly int $length;

    public function __construct(string $bytes)
    {
        $this->length = strlen($bytes);
    }
}
