<?php

declare(strict_types=1);

namespace Wide\Otlp;

use DateTimeImmutable;
use stdClass;
use Wide\Config\Environment;
use Wide\Json;
use Wide\Level;

/**
 * Events as an OTLP request, in its JSON form.
 *
 * @internal
 */
final class ExportRequest
{
    private const RESOURCE = [
        'service' => 'service.name',
        'version' => 'service.version',
        'environment' => 'deployment.environment.name',
        'commit' => 'vcs.ref.head.revision',
        'region' => 'cloud.region',
    ];

    private const NAMES = [
        'logs' => ['resourceLogs', 'scopeLogs', 'logRecords'],
        'traces' => ['resourceSpans', 'scopeSpans', 'spans'],
    ];

    /** Each level of an event's 128 takes four here. */
    private const DEPTH = 1024;

    /** @param array<string, string> $resource What an event says of its service wins over it. */
    public function __construct(private readonly string $signal, private readonly array $resource)
    {
    }

    /** @param list<string> $lines */
    public function encode(array $lines): string
    {
        [$resources, $scopes, $records] = self::NAMES[$this->signal];
        $groups = [];
        foreach (array_map(Json::decode(...), $lines) as $event) {
            $key = serialize($resource = $this->resourceOf($event));
            $groups[$key] ??= [
                'resource' => ['attributes' => Attributes::of($resource)],
                $scopes => [['scope' => ['name' => 'wide'], $records => []]],
            ];
            $start = 1_000_000 * (int) (new DateTimeImmutable($event->timestamp))->format('Uv');
            $made = $this->signal === 'logs' ? [self::logRecord($event, $start)] : Spans::of($event, $start);
            array_push($groups[$key][$scopes][0][$records], ...$made);
        }
        $flags = JSON_INVALID_UTF8_SUBSTITUTE | JSON_THROW_ON_ERROR;

        return Json::encodeIfSound([$resources => array_values($groups)], self::DEPTH, $flags);
    }

    /** @return array<string, string> */
    private function resourceOf(stdClass $event): array
    {
        $resource = $this->resource;
        foreach (self::RESOURCE as $member => $attribute) {
            $isPlaceholder = $member === 'service' && $event->service === Environment::DEFAULT_SERVICE;
            if (isset($event->$member) && !($isPlaceholder && isset($resource[$attribute]))) {
                $resource[$attribute] = $event->$member;
            }
        }

        return $resource;
    }

    /** @return array<string, mixed> */
    private static function logRecord(stdClass $event, int $nanoseconds): array
    {
        $traceId = Attributes::hexId($event->trace_id ?? null, 32);

        return Attributes::present([
            'timeUnixNano' => "$nanoseconds",
            'observedTimeUnixNano' => "$nanoseconds",
            // Each level has four of OpenTelemetry's numbers, and is given the first.
            'severityNumber' => Level::RANKS[$event->level] * 4 + 1,
            'severityText' => strtoupper($event->level),
            'body' => ['stringValue' => $event->message ?? self::summaryOf($event)],
            'attributes' => Attributes::ofEvent($event),
            'traceId' => $traceId,
            'spanId' => $traceId === null ? null : Attributes::hexId($event->span_id ?? null, 16),
        ]);
    }

    /** One line of text for an event, for backends that list events by a message. */
    private static function summaryOf(stdClass $event): string
    {
        $join = static fn (string $glue, string|int ...$parts): string => implode($glue, array_diff($parts, ['']));
        $http = $event->http ?? null;
        $what = $join(' ', $http->method ?? '', $http->path ?? '', $http->status ?? '', $event->operation ?? '');
        $summary = $join(': ', $what, $event->error->message ?? '');

        return $summary !== '' ? $summary : $event->audit[0]->action ?? 'event';
    }
}
