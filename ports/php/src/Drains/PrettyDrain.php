<?php

declare(strict_types=1);

namespace Wide\Drains;

use Wide\Config\Environment;
use Wide\Json;
use Wide\Level;
use Wide\Pretty\Tree;

/** Writes each event as a tree for people: a headline, then the error with its why and fix, then the fields. */
final class PrettyDrain implements Drain
{
    private readonly StreamDrain $stream;
    private readonly Tree $tree;

    /**
     * @param resource|string $stream A stream, or the address of one.
     * @param bool|null $color By default there is colour on a terminal, unless `NO_COLOR` is set.
     */
    public function __construct(mixed $stream = 'php://stdout', ?bool $color = null)
    {
        $this->stream = new StreamDrain($stream);
        $this->tree = new Tree($color ?? (Environment::variable('NO_COLOR') === null && self::isTerminal($stream)));
    }

    /** @internal The drain of an instance that was given none. */
    public static function orJson(?string $environment): Drain
    {
        $isForPeople = match (Environment::variable('WIDE_FORMAT')) {
            'pretty' => true,
            'json' => false,
            default => $environment !== 'production' && self::isTerminal('php://stdout'),
        };

        return $isForPeople ? new self() : new StreamDrain();
    }

    public function write(string $line, Level $level): void
    {
        $this->stream->write($this->tree->of(Json::decode($line)), $level);
    }

    private static function isTerminal(mixed $stream): bool
    {
        if ($stream === 'php://stdout' || $stream === 'php://stderr') {
            // A server's worker may have the terminal that the server was started in, and is not read there.
            return str_starts_with(PHP_SAPI, 'cli') && ($opened = @fopen($stream, 'wb')) && stream_isatty($opened);
        }

        return is_resource($stream) && stream_isatty($stream);
    }
}
