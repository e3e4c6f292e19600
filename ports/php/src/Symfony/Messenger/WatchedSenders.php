<?php

declare(strict_types=1);

namespace Wide\Symfony\Messenger;

use Symfony\Component\Messenger\Envelope;
use Symfony\Component\Messenger\Transport\Sender\SendersLocatorInterface;
use Symfony\Component\Messenger\Transport\Sync\SyncTransport;
use Wide\Wide;

/**
 * Hands every bus senders that record what they send.
 *
 * @internal
 */
final class WatchedSenders implements SendersLocatorInterface
{
    public function __construct(private readonly SendersLocatorInterface $senders, private readonly Wide $wide)
    {
    }

    public function getSenders(Envelope $envelope): iterable
    {
        foreach ($this->senders->getSenders($envelope) as $name => $sender) {
            // That one runs the handlers at once, as a part of the current event.
            yield $name => $sender instanceof SyncTransport
                ? $sender
                : new WatchedSender($sender, (string) $name, $this->wide);
        }
    }
}
