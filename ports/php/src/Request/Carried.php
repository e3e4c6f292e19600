<?php

declare(strict_types=1);

namespace Wide\Request;

/**
 * What a request came with that is passed on, and never logged (SPEC 8.1).
 *
 * @internal
 */
final class Carried
{
    private const SAMPLED = 1;

    /** @param string|null $traceId That of its `traceparent`, to which `$tracestate` belongs. */
    public function __construct(
        private readonly int $flags = 0,
        private readonly ?string $traceId = null,
        private readonly string $tracestate = '',
        private readonly string $baggage = '',
    ) {
    }

    /** The same for an event that starts a trace. */
    public function sampled(): self
    {
        return new self(self::SAMPLED, $this->traceId, $this->tracestate, $this->baggage);
    }

    /**
     * @param array<string, mixed> $event
     * @return array<string, string>
     */
    public function outgoingHeaders(array $event): array
    {
        if (!isset($event['request_id'])) {
            return [];
        }
        $headers = ['x-request-id' => $event['request_id']];
        $traceId = $event['trace_id'] ?? '';
        $traceparent = sprintf('00-%s-%s-%02x', $traceId, $event['span_id'] ?? '', $this->flags);
        if (Ids::parseTraceparent($traceparent) !== null) {
            $headers['traceparent'] = $traceparent;
            if ($traceId === $this->traceId && self::isPassable($this->tracestate)) {
                $headers['tracestate'] = $this->tracestate;
            }
        }

        return self::isPassable($this->baggage) ? $headers + ['baggage' => $this->baggage] : $headers;
    }

    private static function isPassable(string $header): bool
    {
        return strlen($header) <= 8192 && preg_match('/^[\t\x20-\x7e]++$/D', $header) === 1;
    }
}
