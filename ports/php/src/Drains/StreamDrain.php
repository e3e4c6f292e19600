<?php

declare(strict_types=1);

namespace Wide\Drains;

use Wide\Config\InvalidOption;
use Wide\Files;
use Wide\Level;

/** Writes each event to a stream, with one write for each line. */
final class StreamDrain implements Drain
{
    /** @param resource|string $stream A stream, or the address of one to open at the first event. */
    public function __construct(private mixed $stream = 'php://stdout')
    {
        if (!is_resource($stream) && (!is_string($stream) || $stream === '')) {
            throw new InvalidOption('stream', "must be a resource, or an address such as 'php://stderr'");
        }
    }

    public function write(string $line, Level $level): void
    {
        if (\is_string($this->stream)) {
            $this->stream = Files::open($this->stream, 'ab');
        }
        Files::write($this->stream, "$line\n");
    }
}
