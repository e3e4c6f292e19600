<?php

declare(strict_types=1);

namespace Wide\Symfony\Messenger;

use Symfony\Component\Messenger\Stamp\StampInterface;

/** Carries the ids of the event that sent a message. Queued messages name this class, so it keeps its name. */
final class CallerStamp implements StampInterface
{
    /** @param array<string, string> $headers What `outgoingHeaders()` gave. */
    public function __construct(public readonly array $headers)
    {
    }
}
