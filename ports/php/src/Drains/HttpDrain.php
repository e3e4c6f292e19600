<?php

declare(strict_types=1);

namespace Wide\Drains;

use SensitiveParameter;
use Wide\Level;
use Wide\Network\Delivery;
use Wide\Network\Endpoint;
use Wide\Network\Outbox;

/** Posts events as NDJSON, to `wide serve` or any other endpoint, after the response has gone. */
final class HttpDrain implements BatchingDrain
{
    private readonly Outbox $outbox;

    /**
     * @param string $url A user and a password in it are sent as basic credentials.
     * @param array<string, string> $headers
     * @param int $timeoutMs How long a batch may take, with its retries.
     * @param Drain|null $fallback Takes the events that could not be delivered, which are otherwise dropped.
     */
    public function __construct(
        #[SensitiveParameter] string $url,
        #[SensitiveParameter] array $headers = [],
        int $timeoutMs = 2000,
        ?Drain $fallback = null,
    ) {
        $delivery = new Delivery(
            new Endpoint($url, ['content-type' => 'application/x-ndjson', ...$headers]),
            static fn (array $lines): string => implode("\n", $lines) . "\n",
            $timeoutMs,
            retried: [408, 429, ...range(500, 599)],
            halved: [400, 413, 422],
        );
        $this->outbox = new Outbox($delivery->send(...), $fallback);
    }

    public function write(string $line, Level $level): void
    {
        $this->outbox->add($line);
    }

    public function flush(): void
    {
        $this->outbox->flush();
    }

    public function dropped(): int
    {
        return $this->outbox->dropped;
    }
}
