<?php

declare(strict_types=1);

namespace Wide\Drains;

use Wide\Level;

/** Keeps events, for tests. */
final class MemoryDrain implements Drain
{
    /** @var list<array<string, mixed>> Each as its line decodes, oldest first. */
    public array $events = [];

    public function write(string $line, Level $level): void
    {
        $this->events[] = json_decode($line, true, flags: JSON_THROW_ON_ERROR);
    }
}
