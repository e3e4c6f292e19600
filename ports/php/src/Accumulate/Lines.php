<?php

declare(strict_types=1);

namespace Wide\Accumulate;

use Stringable;
use Throwable;
use Wide\Json;

/**
 * Writes one event's `logs` and `error` (SPEC 6.2, 6.3). Most events have neither, and never make this.
 *
 * @internal
 */
final class Lines
{
    /** Present once an error has been recorded. */
    public ?RecordedErrors $errors = null;

    public function __construct(private readonly Snapshot $snapshot, private readonly int $most)
    {
    }

    /** @param array<string, mixed> $event */
    public function add(array &$event, string $level, float $atMs, mixed $message, mixed $fields): void
    {
        $snapshot = $this->snapshot;
        if ($message instanceof Throwable) {
            $this->addError($event, $level, $atMs, $snapshot->envelope($message), $fields);
        } elseif (is_scalar($message) || $message === null || $message instanceof Stringable) {
            $this->push($event, $level, $atMs, $snapshot->text($message), $snapshot->fields($fields));
        } else {
            // Spelled out as text, its secrets would no longer be known by their names.
            $this->push($event, $level, $atMs, '', $snapshot->fields($fields) + $snapshot->fields($message));
        }
    }

    /**
     * @param array<string, mixed> $event
     * @param bool $endsWork Whether the error was thrown out of the work, or failed a response's body.
     */
    public function record(array &$event, string $level, float $atMs, mixed $error, mixed $fields, bool $endsWork): void
    {
        $beside = RecordedErrors::besideText($level, $error, $fields);
        $text = $beside === null ? null : $this->snapshot->text($error);
        [$error, $fields] = $beside ?? [$error, $fields];
        // Arrays are compared once converted, because PHP dies on comparing those that contain themselves.
        $identity = is_object($error) ? $error : Json::encode($this->snapshot->envelope($error));
        if ($this->errors?->yieldTo($identity, $endsWork) ?? true) {
            $this->setError($event, $this->snapshot->envelope($error));
            $this->errors = new RecordedErrors($level, $atMs, count($event['logs'] ?? []), $identity, $endsWork);
        } elseif ($this->errors->add($identity, $endsWork)) {
            $this->addError($event, $level, $atMs, $this->snapshot->envelope($error), $fields, $text);

            return;
        }
        Fields::set($event, $this->snapshot->fields($fields));
        if ($text !== null) {
            $this->push($event, $level, $atMs, $text, []);
        }
    }

    /**
     * @param array<string, mixed> $event
     * @param array<string, mixed> $envelope One that it replaces becomes a line, at the place of its call.
     */
    private function setError(array &$event, array $envelope): void
    {
        if ($this->errors !== null) {
            $event['logs'] ??= [];
            array_splice($event['logs'], $this->errors->position, 0, [[
                'level' => $this->errors->level,
                'message' => $event['error']['message'],
                'at_ms' => $this->errors->atMs,
                'fields' => ['error' => $event['error']],
            ]]);
        }
        $event['error'] = $envelope;
    }

    /**
     * @param array<string, mixed> $event
     * @param array<string, mixed> $envelope
     */
    private function addError(
        array &$event,
        string $level,
        float $atMs,
        array $envelope,
        mixed $fields,
        ?string $text = null,
    ): void {
        $fields = $this->snapshot->fields($fields);
        if (array_key_exists('error', $fields)) {
            Fields::move($fields, ['error' => $fields['error']]);
        }
        $fields['error'] = $envelope;
        $this->push($event, $level, $atMs, $text ?? $envelope['message'], $fields);
    }

    /**
     * @param array<string, mixed> $event
     * @param array<mixed> $fields
     */
    private function push(array &$event, string $level, float $atMs, string $message, array $fields): void
    {
        // One line past the limit is what later shows that some were dropped.
        if (count($event['logs'] ?? []) <= $this->most) {
            $event['logs'][] = ['level' => $level, 'message' => $message, 'at_ms' => $atMs]
                + ($fields === [] ? [] : ['fields' => Json::object($fields)]);
        }
    }
}
