<?php

declare(strict_types=1);

namespace Wide\Pretty;

use stdClass;

/**
 * Lays an event out as the TypeScript library does.
 *
 * @internal
 */
final class Tree
{
    private const BOLD = 1;
    private const DIM = 2;
    private const RED = 31;
    private const GREEN = 32;
    private const YELLOW = 33;
    private const CYAN = 36;

    private const LEVEL_COLORS = [
        'trace' => self::DIM, 'debug' => self::DIM, 'info' => self::GREEN, 'warn' => self::YELLOW,
        'error' => self::RED, 'fatal' => self::RED,
    ];

    private const SHOWN_FRAMES = 5;

    /** The members that have a place of their own. */
    private const PLACED = [
        'wide', 'timestamp', 'level', 'service', 'message', 'operation', 'duration_ms', 'outcome', 'error', 'logs',
        'http', 'request_id',
    ];

    public function __construct(private readonly bool $hasColor)
    {
    }

    public function of(stdClass $event): string
    {
        $http = self::without($event->http ?? [], ['method', 'path', 'status']);
        $branches = isset($event->error) ? [$this->explain('error', $event->error)] : [];
        $fields = ($http === [] ? [] : ['http' => (object) $http]) + self::without($event, self::PLACED);
        foreach ($fields as $name => $value) {
            $calls = $name === 'calls' ? $this->listCalls($value) : null;
            $branches[] = $this->row(self::CYAN, "$name", $calls ?? Text::of($value));
        }
        foreach ($event->logs ?? [] as $line) {
            $branches[] = $this->paint(self::DIM, "+$line->at_ms ms") . ' '
                . $this->row(self::LEVEL_COLORS[$line->level], $line->level, Text::of($line->message))
                . (isset($line->fields) ? ' ' . Text::of($line->fields) : '');
        }
        $tree = $this->headline($event);
        foreach ($branches as $index => $text) {
            [$corner, $stem] = $index < count($branches) - 1 ? ['├─', '│ '] : ['└─', '  '];
            $tree .= "\n  {$this->paint(self::DIM, $corner)} "
                . str_replace("\n", "\n  {$this->paint(self::DIM, $stem)} ", $text);
        }

        return $tree;
    }

    private function headline(stdClass $event): string
    {
        $http = $event->http ?? null;
        $subject = [$http->method ?? '', $http->path ?? '', $http->status ?? '', $event->operation ?? ''];

        return implode(' ', [
            $this->paint(self::DIM, substr($event->timestamp, 11, 12)),
            $this->paint(self::LEVEL_COLORS[$event->level], str_pad(strtoupper($event->level), 5)),
            $this->paint(self::CYAN, "[$event->service]"),
            ...array_map(
                fn (string|int $part): string => $this->paint(self::BOLD, "$part"),
                array_diff([...$subject, $event->message ?? ''], ['']),
            ),
            ...isset($event->outcome) ? [$this->paint(self::DIM, "$event->outcome in $event->duration_ms ms")] : [],
            $this->paint(self::DIM, $event->request_id),
        ]);
    }

    private function explain(string $label, stdClass $error): string
    {
        $lines = [$this->row(self::RED, $label, $this->paint(self::BOLD, "$error->name: $error->message"))];
        $details = self::without($error, ['name', 'message', 'stack', 'cause', 'errors', 'status']);
        foreach (array_intersect_key($details, ['why' => 0, 'fix' => 0, 'link' => 0]) + $details as $name => $value) {
            $lines[] = $this->row($name === 'fix' ? self::GREEN : self::YELLOW, $name, Text::of($value));
        }
        // The first line of a stack names the place of the throw, which none of PHP's frames does.
        $frames = array_filter(explode("\n", preg_replace('/^\S+ in /', 'at ', $error->stack ?? '')));
        foreach (array_slice($frames, 0, self::SHOWN_FRAMES) as $frame) {
            $lines[] = $this->paint(self::DIM, $frame);
        }
        $causes = isset($error->cause) ? [$error->cause] : [];
        foreach (['error' => $error->errors ?? [], 'cause' => $causes] as $role => $inner) {
            foreach ($inner as $each) {
                array_push($lines, ...explode("\n", $this->explain($role, $each)));
            }
        }

        return implode("\n  ", $lines);
    }

    /** Null if the application has put something else there, or a limit has cut it. */
    private function listCalls(mixed $calls): ?string
    {
        if (!is_numeric($calls->waited_ms ?? null) || !is_array($calls->steps ?? null)) {
            return null;
        }
        $lines = ["waited $calls->waited_ms ms"];
        foreach ($calls->steps as $step) {
            if (!isset($step->kind, $step->name, $step->count, $step->ms, $step->at_ms)) {
                return null;
            }
            $step = (object) array_map(Text::of(...), (array) $step);
            $lines[] = implode(' ', array_filter([
                $this->paint(self::DIM, "+$step->at_ms ms"),
                $step->kind,
                $step->count > 1 ? $this->paint(self::YELLOW, "$step->count ×") : null,
                $this->paint(self::BOLD, $step->name),
                isset($step->target) ? "at $step->target" : null,
                $step->status ?? null,
                $this->paint(self::DIM, "$step->ms ms"),
                isset($step->errors) ? $this->paint(self::RED, "$step->errors failed") : null,
                isset($step->unfinished) ? $this->paint(self::RED, "$step->unfinished unfinished") : null,
            ]));
        }

        return implode("\n  ", $lines);
    }

    private function row(int $color, string $name, string $text): string
    {
        return "{$this->paint($color, "$name:")} $text";
    }

    private function paint(int $color, string $text): string
    {
        return $this->hasColor ? "\e[{$color}m" . Text::of($text) . "\e[0m" : Text::of($text);
    }

    /**
     * @param list<string> $names
     * @return array<mixed>
     */
    private static function without(array|stdClass $members, array $names): array
    {
        return array_diff_key((array) $members, array_flip($names));
    }
}
