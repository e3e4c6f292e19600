<?php

declare(strict_types=1);

namespace Wide\Otlp;

use stdClass;
use Wide\Level;

/**
 * An event as an OTLP span with its steps as child spans, in their JSON form.
 *
 * @internal
 */
final class Spans
{
    private const INTERNAL = 1;
    private const SERVER = 2;
    private const CLIENT = 3;
    private const PRODUCER = 4;
    private const FAILED = 2;

    private function __construct(private readonly stdClass $event, private readonly int $start)
    {
    }

    public static function hasIds(stdClass $event): bool
    {
        return Attributes::hexId($event->trace_id ?? null, 32) && Attributes::hexId($event->span_id ?? null, 16);
    }

    /**
     * @param int $start The event's, in nanoseconds.
     * @return list<array<string, mixed>>
     */
    public static function of(stdClass $event, int $start): array
    {
        $spans = new self($event, $start);
        // A limit may have cut a step, or `calls` may be the application's own.
        $isStep = static fn (mixed $step): bool => is_string($step->name ?? null)
            && is_numeric($step->at_ms ?? null) && is_numeric($step->ms ?? null);
        $listed = $event->calls->steps ?? null;
        $steps = is_array($listed) ? array_values(array_filter($listed, $isStep)) : [];

        return [$spans->own($steps !== []), ...array_map($spans->child(...), $steps, array_keys($steps))];
    }

    /** @return array<string, mixed> */
    private function own(bool $hasSteps): array
    {
        $event = $this->event;
        $rest = clone $event;
        unset($rest->logs, $rest->parent_span_id);
        if ($hasSteps) {
            $rest->calls = (object) array_diff_key((array) $event->calls, ['steps' => true]);
        }
        $method = $event->http->method ?? '';
        $words = Attributes::present(['level' => $event->level, 'message' => $event->message ?? null]);
        // A 4xx is the client's fault, and leaves a server's span unmarked.
        $hasFailed = $event->outcome === 'error' && Level::RANKS[$event->level] >= Level::RANKS['error'];
        $status = Attributes::present(['code' => self::FAILED, 'message' => $event->error->message ?? null]);

        return Attributes::present([
            'traceId' => $event->trace_id,
            'spanId' => $event->span_id,
            'parentSpanId' => Attributes::hexId($event->parent_span_id ?? null, 16),
            'name' => $method !== '' ? trim("$method " . ($event->http->route ?? '')) : $event->operation ?? 'event',
            'kind' => $method !== '' ? self::SERVER : self::INTERNAL,
            'startTimeUnixNano' => $this->at(0),
            'endTimeUnixNano' => $this->at($event->duration_ms),
            'attributes' => [...Attributes::ofEvent($rest), ...Attributes::of($words)],
            'events' => [...array_map($this->line(...), $event->logs ?? []), ...$this->exception()],
            'status' => $hasFailed ? $status : null,
        ]);
    }

    /** @return array<string, mixed> */
    private function line(stdClass $line): array
    {
        return [
            'timeUnixNano' => $this->at($line->at_ms),
            'name' => $line->message,
            'attributes' => Attributes::of(array_replace(['level' => $line->level], (array) ($line->fields ?? []))),
        ];
    }

    /** @return list<array<string, mixed>> */
    private function exception(): array
    {
        $error = $this->event->error ?? null;

        return $error === null ? [] : [[
            'timeUnixNano' => $this->at($this->event->duration_ms),
            'name' => 'exception',
            'attributes' => Attributes::of(Attributes::present([
                'exception.type' => $error->name,
                'exception.message' => $error->message,
                'exception.stacktrace' => $error->stack ?? null,
            ])),
        ]];
    }

    /** @return array<string, mixed> */
    private function child(stdClass $step, int $index): array
    {
        $parent = $this->event->span_id;
        // The same each time, so that a batch which is sent again holds the same spans.
        $half = static fn (int $seed): string => hash('murmur3a', $parent, options: ['seed' => $seed]);
        $attributes = self::conventional($step);
        foreach (['kind', 'target', 'count', 'ms', 'errors', 'unfinished'] as $name) {
            $attributes["call.$name"] = $step->$name ?? null;
        }

        return Attributes::present([
            'traceId' => $this->event->trace_id,
            'spanId' => $half(2 * $index) . $half(2 * $index + 1),
            'parentSpanId' => $parent,
            'name' => $step->name,
            'kind' => ($step->kind ?? null) === 'queue' ? self::PRODUCER : self::CLIENT,
            'startTimeUnixNano' => $this->at((float) $step->at_ms),
            'endTimeUnixNano' => $this->at((float) $step->at_ms + $step->ms),
            'attributes' => Attributes::of(Attributes::present($attributes)),
            'status' => empty($step->errors) ? null : ['code' => self::FAILED],
        ]);
    }

    /** @return array<string, mixed> */
    private static function conventional(stdClass $step): array
    {
        $target = is_string($step->target ?? null) ? $step->target : null;
        preg_match('/^(\S+) (.*)/', $step->name, $request);
        preg_match('/^(.+?)(?::(\d+))?$/', $target ?? '', $server);

        return match ($step->kind ?? null) {
            'db' => ['db.query.text' => $step->name, 'db.namespace' => $target],
            'http' => [
                'http.request.method' => $request[1] ?? null,
                'url.template' => $request[2] ?? null,
                'server.address' => $server[1] ?? null,
                'server.port' => isset($server[2]) ? (int) $server[2] : null,
                'http.response.status_code' => $step->status ?? null,
            ],
            'queue' => ['messaging.destination.name' => $target],
            default => [],
        };
    }

    private function at(float $milliseconds): string
    {
        return (string) ($this->start + (int) round(min($milliseconds, $this->event->duration_ms) * 1e6));
    }
}
