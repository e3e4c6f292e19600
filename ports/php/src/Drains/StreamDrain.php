<?php

declare(strict_types=1);

namespace Wide\Drains;

use Wide\Config\InvalidOption;
use Wide\Files;
use Wide\Level;

/** Writes each event to a stream, with one write for each line. */
final class StreamDrain implements Drain
{
    /** False until the first event. */
    private Pipe|false|null $pipe = false;

    /**
     * @param resource|string $stream A stream, or the address of one to open at the first event.
     * @param 'wait'|'drop' $whenFull What to do while the stream is a pipe that nobody reads. Drops are counted.
     */
    public function __construct(private mixed $stream = 'php://stdout', private readonly string $whenFull = 'wait')
    {
        if ($whenFull !== 'wait' && $whenFull !== 'drop') {
            throw new InvalidOption('whenFull', "must be 'wait' or 'drop'");
        }
        if (!\is_resource($stream) && (!\is_string($stream) || $stream === '')) {
            throw new InvalidOption('stream', "must be a resource, or an address such as 'php://stderr'");
        }
    }

    public function write(string $line, Level $level): void
    {
        if (\is_string($this->stream)) {
            $this->stream = Files::open($this->stream, 'ab');
        }
        if ($this->pipe === false) {
            $isFile = \stream_get_meta_data($this->stream)['seekable'];
            $this->pipe = $isFile ? null : Pipe::of($this->stream, drops: $this->whenFull === 'drop');
        }
        $this->pipe === null ? Files::write($this->stream, "$line\n") : $this->pipe->write("$line\n");
    }
}
