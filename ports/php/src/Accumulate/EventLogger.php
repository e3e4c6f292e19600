<?php

declare(strict_types=1);

namespace Wide\Accumulate;

use Closure;
use Stringable;
use Throwable;
use Wide\Calls\CallLog;
use Wide\Finish\Conclusion;
use Wide\Finish\Milliseconds;
use Wide\Finish\OpenEvents;
use Wide\Finish\RequestEnd;
use Wide\Finish\Timestamp;
use Wide\Json;
use Wide\Level;
use Wide\Logger;
use Wide\Request\Carried;

/**
 * Takes an application's calls into one event, and hands it on at its end (SPEC 4 to 7).
 *
 * @internal
 */
final class EventLogger implements Logger
{
    private const MOST_AUDIT_ENTRIES = 100;

    /** Present if the request that this event is part of came with headers to pass on. */
    public ?Carried $carried = null;

    /** Present if this is the event of a request. */
    public ?RequestEnd $request = null;

    private string $highestLevel = 'info';
    private ?string $chosenLevel = null;
    private bool $isKept = false;
    private ?Lines $lines = null;
    private ?CallLog $calls = null;

    /** @var array<float> */
    private array $timings = [];

    private readonly Snapshot $snapshot;

    /**
     * Not for the runtime to keep: with no circle between the two, PHP frees both at once, and needs no collector.
     *
     * @param array<string, mixed> $event
     * @param float|null $openedAt Null for an event that is not timed.
     */
    public function __construct(
        public readonly Runtime $runtime,
        private array $event,
        private State $state = State::Open,
        private readonly ?float $openedAt = null,
    ) {
        $this->snapshot = clone $runtime->blankSnapshot;
    }

    public function requestId(): ?string
    {
        return $this->event['request_id'] ?? null;
    }

    public function set(mixed $fields, mixed $value = null): void
    {
        if ($this->state !== State::Open) {
            $arguments = func_get_args();
            $this->late(static fn (self $late) => $late->set(...$arguments));

            return;
        }
        if (\is_array($fields) && !\array_is_list($fields)) {
            $snapshot = $this->snapshot;
            $done = 0;
            foreach ($fields as $name => $value) {
                // The usual field, a group under a name of the application's, goes straight into its place.
                if (!\is_array($value) || isset(Fields::RESERVED[$name]) || ($snapshot->room -= Snapshot::COST) < 0) {
                    $rest = \array_slice($fields, $done, null, true);
                    Fields::set($this->event, $snapshot->fields(\array_is_list($rest) ? (object) $rest : $rest));
                    break;
                }
                $isList = \array_is_list($value);
                $copy = $isList ? $snapshot->array($value, 1, []) : $snapshot->members($value, 2, []);
                if ($snapshot->repeats !== null) {
                    $again = static fn (): mixed => $snapshot->array($value, 1, []);
                    $copy = $snapshot->settle($copy, $again);
                }
                if (!$isList && (isset($this->event[$name]) || !\is_array($copy) || \array_is_list($copy))) {
                    $copy = Fields::merge($this->event[$name] ?? null, \is_array($copy) ? Json::object($copy) : $copy);
                }
                $this->event[$name] = $copy;
                $done++;
            }
        } elseif (\func_num_args() < 2 || !\is_scalar($fields)) {
            Fields::set($this->event, $this->snapshot->fields($fields));
        } else {
            $steps = $this->snapshot->steps((string) $fields);
            $value = $this->snapshot->value($value, \count($steps));
            if (!$value instanceof Closure) {
                Fields::set($this->event, Fields::nest($steps, $value));
            }
        }
        if ($this->snapshot->room < 0) {
            $this->compact();
        }
    }

    public function has(string $path): bool
    {
        return Fields::has($this->event, explode('.', $path));
    }

    public function append(string $path, mixed $value): void
    {
        if ($this->state !== State::Open) {
            $this->late(static fn (self $late) => $late->append($path, $value));

            return;
        }
        $steps = $this->snapshot->steps($path);
        $item = $this->snapshot->value($value, count($steps) + 1);
        if (!$item instanceof Closure) {
            Fields::append($this->event, $steps, $item, $this->runtime->limits->members);
            $this->compact();
        }
    }

    public function increment(string $path, mixed $by = 1): void
    {
        if (!is_int($by) && !(is_float($by) && is_finite($by))) {
            return;
        }
        if ($this->state !== State::Open) {
            $this->late(static fn (self $late) => $late->increment($path, $by));

            return;
        }
        Fields::increment($this->event, $this->snapshot->steps($path), (float) $by);
        $this->compact();
    }

    public function time(string $name, callable $fn): mixed
    {
        $start = $this->runtime->clock->monotonic();
        try {
            return $fn();
        } finally {
            $this->addTiming($name, $this->runtime->clock->monotonic() - $start);
        }
    }

    public function addTiming(string $name, float $milliseconds): void
    {
        if ($this->state !== State::Open) {
            $this->late(static fn (self $late) => $late->addTiming($name, $milliseconds));
        } elseif (isset($this->timings[$name]) || count($this->timings) <= $this->runtime->limits->members) {
            $sum = ($this->timings[$name] ?? 0.0) + max($milliseconds, 0.0);
            if (is_finite($sum * 100)) {
                $this->timings[$name] = $sum;
            }
        }
    }

    public function trace(mixed $message, mixed $fields = null): void
    {
        $this->line('trace', $message, $fields);
    }

    public function debug(mixed $message, mixed $fields = null): void
    {
        $this->line('debug', $message, $fields);
    }

    public function info(mixed $message, mixed $fields = null): void
    {
        $this->line('info', $message, $fields);
    }

    public function warn(mixed $message, mixed $fields = null): void
    {
        $this->line('warn', $message, $fields);
    }

    public function error(mixed $error, mixed $fields = null): void
    {
        $this->record('error', $error, $fields);
    }

    public function fatal(mixed $error, mixed $fields = null): void
    {
        $this->record('fatal', $error, $fields);
    }

    public function audit(mixed $entry): void
    {
        if ($this->state === State::Open && count($this->event['audit'] ?? []) < self::MOST_AUDIT_ENTRIES) {
            $timestamp = Timestamp::of($this->runtime->clock->now());
            $this->event['audit'][] = AuditEntry::from($this->snapshot->fields($entry), $timestamp);
            $this->compact();

            return;
        }
        $own = $this->runtime->instant($this->asParent(), 'info', isLate: $this->state === State::Finished);
        $own->audit($entry);
        $own->emit();
    }

    public function setLevel(Level|string $level): void
    {
        $level = is_string($level) ? Level::tryFrom($level) : $level;
        if ($level === null) {
            $this->runtime->warnings->report('setLevel takes trace, debug, info, warn, error or fatal');
        } else {
            $this->chosenLevel = $level->value;
        }
    }

    public function keep(): void
    {
        $this->isKept = true;
    }

    public function fork(string $operation, callable $fn): mixed
    {
        return $this->runtime->runJob($this->asParent(), $operation, $fn);
    }

    public function outgoingHeaders(): array
    {
        return ($this->carried ?? new Carried())->outgoingHeaders($this->event);
    }

    public function emit(): void
    {
        $this->finish(null);
    }

    /** Ends the event because the process is ending. */
    public function interrupt(): void
    {
        $this->finish('interrupted');
    }

    public function isOpen(): bool
    {
        return $this->state === State::Open;
    }

    public function isExcluded(): bool
    {
        return $this->state === State::Excluded;
    }

    /**
     * @param list<string> $names
     * @return array<string, mixed> Those of the event's members.
     */
    public function pick(array $names): array
    {
        return array_intersect_key($this->event, array_flip($names));
    }

    /** Adds a line at any level. */
    public function line(string $level, mixed $message, mixed $fields): void
    {
        if (Level::RANKS[$level] < $this->runtime->threshold || $this->state === State::Excluded) {
            return;
        }
        if ($this->state === State::Finished) {
            $this->runtime->instant($this->asParent(), $level, isLate: true)->emitLine($message, $fields);
        } else {
            $this->raise($level);
            $this->lines()->add($this->event, $level, $this->elapsed(), $message, $fields);
            $this->compact();
        }
    }

    /** Fills a one-line event, and writes it (SPEC 7.3). */
    public function emitLine(mixed $subject, mixed $fields): void
    {
        if ($subject instanceof Throwable) {
            $this->error($subject, $fields);
        } elseif (is_scalar($subject) || $subject instanceof Stringable) {
            $beside = $fields instanceof Throwable
                ? [$fields]
                : RecordedErrors::besideText($this->chosenLevel, $subject, $fields);
            $beside === null ? $this->set($fields) : $this->error(...$beside);
            if (isset($this->event['message'])) {
                Fields::move($this->event, ['message' => $this->event['message']]);
            }
            $this->event['message'] = $this->snapshot->text($subject);
        } else {
            $this->set($subject);
            $this->set($fields);
        }
        $this->emit();
    }

    /**
     * Records an error at any level (SPEC 6.3).
     *
     * @param bool $endsWork Whether it was thrown out of the work, or failed a response's body.
     */
    public function record(string $level, mixed $error, mixed $fields = null, bool $endsWork = false): void
    {
        if ($this->state !== State::Open) {
            $this->late(static fn (self $late) => RecordedErrors::besideText($level, $error, $fields) === null
                ? $late->record($level, $error, $fields)
                : $late->emitLine($error, $fields), $level);

            return;
        }
        $this->raise($level);
        $this->lines()->record($this->event, $level, $this->elapsed(), $error, $fields, $endsWork);
        $this->compact();
    }

    /** Where its calls are recorded, while it is open and timed. */
    public function callLog(): ?CallLog
    {
        return $this->state === State::Open && $this->openedAt !== null
            ? $this->calls ??= new CallLog($this->runtime->clock, $this->openedAt)
            : null;
    }

    private function lines(): Lines
    {
        return $this->lines ??= new Lines($this->snapshot, $this->runtime->limits->logs);
    }

    private function elapsed(): float
    {
        return $this->openedAt === null
            ? 0.0
            : Milliseconds::rounded($this->runtime->clock->monotonic() - $this->openedAt);
    }

    private function raise(string $level): void
    {
        if (Level::RANKS[$level] > Level::RANKS[$this->highestLevel]) {
            $this->highestLevel = $level;
        }
    }

    /** Bounds an open event's memory, by redacting and limiting it early once it was given too much (SPEC 12.5). */
    private function compact(): void
    {
        if ($this->snapshot->room < 0) {
            $this->runtime->pipeline->reduce($this->event);
            $this->snapshot->refill();
        }
    }

    /** @param Closure(self): void $write */
    private function late(Closure $write, string $level = 'info'): void
    {
        if ($this->state === State::Finished) {
            $late = $this->runtime->instant($this->asParent(), $level, isLate: true);
            $write($late);
            $late->emit();
        }
    }

    private function asParent(): ?self
    {
        return $this->event === [] ? null : $this;
    }

    /** @param 'aborted'|'interrupted'|null $cutShort */
    public function finish(?string $cutShort): void
    {
        if ($this->state !== State::Open) {
            return;
        }
        if ($this->openedAt !== null) {
            unset(OpenEvents::$loggers[\spl_object_id($this)]);
            if ($this->request?->thrown !== null) {
                $this->request->recordThrown($this, $cutShort === 'aborted');
            }
            $elapsed = $this->runtime->clock->monotonic() - $this->openedAt;
            $errors = $this->lines?->errors;
            if ($this->calls?->isEmpty() === false) {
                $calls = $this->calls->describeAt($elapsed, $errors?->standing, $cutShort === 'interrupted');
                Fields::setOwn($this->event, 'calls', $this->snapshot->fields(['calls' => $calls])['calls']);
            }
            $least = Conclusion::settle($this->event, $this->request, $elapsed, $errors !== null, $cutShort);
            if ($least !== null) {
                $this->raise($least);
            }
        }
        $this->state = State::Finished;
        $this->lines = $this->calls = null;
        $level = $this->event['level'] = $this->chosenLevel ?? $this->highestLevel;
        if ($this->timings !== []) {
            $this->event['timings'] = Json::object(array_map(Milliseconds::rounded(...), $this->timings));
        }
        $rank = Level::RANKS[$level];
        $hasAudit = isset($this->event['audit']);
        if ($rank >= $this->runtime->threshold || $hasAudit) {
            $mustKeep = $rank >= Level::RANKS['error'] || $this->isKept || $hasAudit || $cutShort === 'interrupted';
            $this->runtime->pipeline->run($this->event, $mustKeep);
        }
    }
}
