<?php

declare(strict_types=1);

namespace Wide\Accumulate;

use Fiber;
use WeakMap;

/**
 * Knows the current event. Each fiber has its own, and sees that of the main program until it enters one.
 *
 * @internal
 */
final class Context
{
    /** False stands for no event. Unlike null, it hides the main program's from a fiber. */
    private EventLogger|false|null $main = null;

    /** @var WeakMap<Fiber, EventLogger|false|null>|null */
    private ?WeakMap $fibers = null;

    public function current(): ?EventLogger
    {
        if ($this->fibers === null || ($fiber = Fiber::getCurrent()) === null) {
            return $this->main ?: null;
        }

        return ($this->fibers[$fiber] ?? $this->main) ?: null;
    }

    /** Makes an event the current one, and gives what to enter in order to undo that. */
    public function enter(EventLogger|false|null $logger): EventLogger|false|null
    {
        $fiber = Fiber::getCurrent();
        if ($fiber === null) {
            $previous = $this->main;
            $this->main = $logger;
        } else {
            $this->fibers ??= new WeakMap();
            $previous = $this->fibers[$fiber] ?? null;
            $this->fibers[$fiber] = $logger;
        }

        return $previous;
    }

    public function run(EventLogger|false $logger, callable $fn): mixed
    {
        $previous = $this->enter($logger);
        try {
            return $fn();
        } finally {
            $this->enter($previous);
        }
    }
}
