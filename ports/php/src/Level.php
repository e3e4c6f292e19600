<?php

declare(strict_types=1);

namespace Wide;

/** How much an event or a line matters, in rising order. */
enum Level: string
{
    case Trace = 'trace';
    case Debug = 'debug';
    case Info = 'info';
    case Warn = 'warn';
    case Error = 'error';
    case Fatal = 'fatal';

    /**
     * The order of the levels, and of the threshold `silent`, by name.
     *
     * @internal
     */
    public const RANKS = [
        'trace' => 0,
        'debug' => 1,
        'info' => 2,
        'warn' => 3,
        'error' => 4,
        'fatal' => 5,
        'silent' => 6,
    ];
}
