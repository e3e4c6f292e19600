<?php

declare(strict_types=1);

namespace Wide\Symfony\Messenger;

use Symfony\Component\Messenger\Envelope;
use Symfony\Component\Messenger\Transport\Sender\SenderInterface;
use Wide\Calls\CallDetails;
use Wide\Wide;

/**
 * Records the sending of a message as a call, and stamps the message with the current event's ids.
 *
 * @internal
 */
final class WatchedSender implements SenderInterface
{
    public function __construct(
        private readonly SenderInterface $sender,
        private readonly string $transport,
        private readonly Wide $wide,
    ) {
    }

    public function send(Envelope $envelope): Envelope
    {
        $headers = $this->wide->useLogger()->outgoingHeaders();
        if ($headers !== [] && $envelope->last(CallerStamp::class) === null) {
            $envelope = $envelope->with(new CallerStamp($headers));
        }

        return $this->wide->recordCall(
            new CallDetails('queue', 'dispatch ' . get_debug_type($envelope->getMessage()), $this->transport),
            fn (): Envelope => $this->sender->send($envelope),
        );
    }
}
