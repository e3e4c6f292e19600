<?php

declare(strict_types=1);

namespace Wide\Emit;

use Wide\Config\Check;
use Wide\Files;

/** Writes each event to a stream, with one write for each line. */
final class StreamEmitter implements Emitter
{
    /** @param resource|string $stream A stream, or the address of one to open at the first event. */
    public function __construct(private mixed $stream = 'php://stdout')
    {
        $isStream = is_resource($stream) || (is_string($stream) && $stream !== '');
        Check::that("a resource or an address like 'php://stderr'", static fn (): bool => $isStream)($stream, 'stream');
    }

    public function emit(string $line, array $event): void
    {
        if (\is_string($this->stream)) {
            $this->stream = Files::open($this->stream, 'ab');
        }
        Files::write($this->stream, "$line\n");
    }
}
