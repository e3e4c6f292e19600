<?php

declare(strict_types=1);

namespace Wide\Drains;

use RuntimeException;
use SensitiveParameter;
use Wide\Config\InvalidOption;
use Wide\Json;
use Wide\Level;
use Wide\Network\Delivery;
use Wide\Network\Endpoint;
use Wide\Network\Outbox;
use Wide\Network\Reply;
use Wide\Otlp\ExportRequest;
use Wide\Otlp\Spans;
use Wide\Otlp\Variables;

/**
 * Sends each event as an OTLP log record or span, as JSON over HTTP, after the response has gone. What is not given
 * comes from the standard `OTEL_*` variables.
 */
final class OtlpDrain implements BatchingDrain
{
    private readonly Outbox $outbox;

    /**
     * @param string|null $endpoint The collector, to which `/v1/logs` or `/v1/traces` is added.
     * @param 'logs'|'traces' $signal With `traces` each timed event is a span, which needs the option `trace`.
     * @param array<string, string> $headers
     * @param array<string, string> $resource More attributes of the resource.
     * @param int|null $timeoutMs How long a batch may take, with its retries. 2,000 by default.
     * @param Drain|null $fallback Takes the events that could not be delivered, which are otherwise dropped.
     */
    public function __construct(
        #[SensitiveParameter] ?string $endpoint = null,
        private readonly string $signal = 'logs',
        #[SensitiveParameter] array $headers = [],
        array $resource = [],
        ?int $timeoutMs = null,
        ?Drain $fallback = null,
    ) {
        if ($signal !== 'logs' && $signal !== 'traces') {
            throw new InvalidOption('signal', "must be 'logs' or 'traces'");
        }
        $variables = new Variables($signal);
        $headers = [...$variables->headers(), ...$headers, 'content-type' => 'application/json'];
        $delivery = new Delivery(
            new Endpoint($variables->url($endpoint), $headers, $variables->tls()),
            (new ExportRequest($signal, $resource + $variables->resource()))->encode(...),
            $timeoutMs ?? $variables->timeoutMs() ?? 2000,
            // All that the specification allows to be sent again.
            retried: [429, 502, 503, 504],
            halved: [413],
            onSuccess: self::notePartialSuccess(...),
        );
        $this->outbox = new Outbox($delivery->send(...), $fallback);
    }

    public function write(string $line, Level $level): void
    {
        $event = $this->signal === 'traces' ? Json::decode($line) : null;
        if ($event === null || (isset($event->outcome) && Spans::hasIds($event))) {
            $this->outbox->add($line);
        } elseif (isset($event->outcome)) {
            $this->outbox->warnings->report("OtlpDrain leaves out events that are in no trace. Set 'trace' => true");
        }
    }

    public function flush(): void
    {
        $this->outbox->flush();
    }

    public function dropped(): int
    {
        return $this->outbox->dropped;
    }

    /** A collector may answer 200 and refuse some records, without saying which. */
    private static function notePartialSuccess(Reply $reply, Outbox $outbox): void
    {
        $partial = json_decode($reply->text)->partialSuccess ?? null;
        $refused = (int) ($partial->rejectedLogRecords ?? $partial->rejectedSpans ?? 0);
        if ($refused > 0) {
            $outbox->dropped += $refused;
            $reason = new RuntimeException((string) ($partial->errorMessage ?? 'it gave no reason'));
            $outbox->warnings->report('The collector has refused some events', $reason);
        }
    }
}
