<?php

declare(strict_types=1);

namespace Wide\Request;

/**
 * The event in another process that has sent a request or queued a job, as its headers tell (SPEC 8.1).
 *
 * @internal
 */
final class Caller
{
    private const HEADERS = ['x-request-id' => 0, 'x-correlation-id' => 0, 'traceparent' => 0, 'baggage' => 0];

    /** @param array{trace_id?: string, span_id?: string} $span */
    private function __construct(
        public readonly ?string $requestId,
        public readonly array $span,
        public readonly Carried $carried,
    ) {
    }

    /** The same for a job, whose headers come out of a queue and may hold anything. */
    public static function ofJob(mixed $headers): ?self
    {
        return is_array($headers) ? self::from(array_filter($headers, is_string(...))) : null;
    }

    /**
     * @param array<mixed> $headers By lower-case name, each a string or a list of them.
     * @return self|null Null if they say nothing of one.
     */
    public static function from(array $headers): ?self
    {
        if (\array_intersect_key(self::HEADERS, $headers) === []) {
            return null;
        }
        $header = static fn (string $name): string => implode(', ', (array) ($headers[$name] ?? []));
        $trace = Ids::parseTraceparent($header('traceparent'));
        $ids = array_filter([$header('x-request-id'), $header('x-correlation-id')], Ids::isSane(...));

        return new self(
            array_shift($ids) ?? $trace['trace_id'] ?? null,
            $trace === null ? [] : ['trace_id' => $trace['trace_id'], 'span_id' => $trace['parent_span_id']],
            new Carried($trace['flags'] ?? 0, $trace['trace_id'] ?? null, $header('tracestate'), $header('baggage')),
        );
    }
}
