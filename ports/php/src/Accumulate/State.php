<?php

declare(strict_types=1);

namespace Wide\Accumulate;

/**
 * What a logger does with a write.
 *
 * @internal
 */
enum State
{
    /** Adds it to its event. */
    case Open;

    /** Makes a late event of it. */
    case Finished;

    /** Discards it, unless it is an audit entry. */
    case Excluded;
}
