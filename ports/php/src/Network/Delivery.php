<?php

declare(strict_types=1);

namespace Wide\Network;

use Closure;
use RuntimeException;
use Wide\Config\Check;

/**
 * Gets batches to an endpoint. A worker serves nobody while it waits, so all the attempts at a batch share one timeout.
 *
 * @internal
 */
final class Delivery
{
    private const MOST_ATTEMPTS = 3;
    private const FIRST_PAUSE_SECONDS = 0.05;

    /**
     * @param Closure(list<string>): string $encode
     * @param list<int> $retried The statuses after which a batch is sent again, as it is after no answer.
     * @param list<int> $halved Those after which it is sent in halves, so that one bad event costs no other.
     * @param (Closure(Reply, Outbox): void)|null $onSuccess
     */
    public function __construct(
        private readonly Endpoint $endpoint,
        private readonly Closure $encode,
        private readonly int $timeoutMs,
        private readonly array $retried,
        private readonly array $halved,
        private readonly ?Closure $onSuccess = null,
    ) {
        Check::integer(1, 600_000)($timeoutMs, 'timeoutMs');
    }

    /** @param list<string> $lines */
    public function send(array $lines, Outbox $outbox, ?float $deadline = null): void
    {
        $reply = $this->post(($this->encode)($lines), $deadline ??= hrtime(true) / 1e9 + $this->timeoutMs / 1000);
        if ($reply->isSuccess()) {
            $this->onSuccess?->__invoke($reply, $outbox);
        } elseif (count($lines) > 1 && in_array($reply->status, $this->halved, true)) {
            foreach (array_chunk($lines, (count($lines) + 1) >> 1) as $half) {
                $this->send($half, $outbox, $deadline);
            }
        } else {
            $problem = $reply->status === 0 ? 'gave no answer' : "answered $reply->status";
            $cause = trim($reply->text) === '' ? null : new RuntimeException(trim($reply->text));
            $outbox->refuse($lines, "{$this->endpoint->name} $problem", $cause);
        }
    }

    private function post(string $body, float $deadline): Reply
    {
        $left = static fn (): float => $deadline - hrtime(true) / 1e9;
        for ($attempt = 1;; $attempt++) {
            $reply = $left() > 0.001 ? $this->endpoint->post($body, $left()) : new Reply(0, 'the timeout has passed');
            $pause = max($reply->retryAfterSeconds ?? 0, self::FIRST_PAUSE_SECONDS * $attempt ** 2);
            $isWorthRetrying = $reply->status === 0 || in_array($reply->status, $this->retried, true);
            if (!$isWorthRetrying || $attempt === self::MOST_ATTEMPTS || $pause >= $left()) {
                return $reply;
            }
            usleep((int) ($pause * 1e6));
        }
    }
}
