<?php

declare(strict_types=1);

namespace Wide;

use Wide\Accumulate\Runtime;

/**
 * Writes one event for each call, which takes `($message, $fields)`, `($fields)` or `($throwable, $fields)`. Inside a
 * request or a job, the event carries that `request_id`.
 */
final class Log
{
    /**
     * @internal Use `Wide::log()`.
     * @param list<mixed> $bound Converted fields, outermost first.
     */
    public function __construct(private readonly Runtime $runtime, private readonly array $bound = [])
    {
    }

    /** A log whose events all start with these fields. */
    public function child(mixed $fields): self
    {
        return new self($this->runtime, [...$this->bound, $this->runtime->newSnapshot()->fields($fields)]);
    }

    /** Writes an event at `trace`. */
    public function trace(mixed $subject, mixed $fields = null): void
    {
        $this->write(Level::Trace, $subject, $fields);
    }

    /** Writes an event at `debug`. */
    public function debug(mixed $subject, mixed $fields = null): void
    {
        $this->write(Level::Debug, $subject, $fields);
    }

    /** Writes an event at `info`. */
    public function info(mixed $subject, mixed $fields = null): void
    {
        $this->write(Level::Info, $subject, $fields);
    }

    /** Writes an event at `warn`. */
    public function warn(mixed $subject, mixed $fields = null): void
    {
        $this->write(Level::Warn, $subject, $fields);
    }

    /** Writes an event at `error`. */
    public function error(mixed $subject, mixed $fields = null): void
    {
        $this->write(Level::Error, $subject, $fields);
    }

    /** Writes an event at `fatal`. */
    public function fatal(mixed $subject, mixed $fields = null): void
    {
        $this->write(Level::Fatal, $subject, $fields);
    }

    /** Writes an event with this audit entry alone, whatever the level and the sampling. */
    public function audit(mixed $entry): void
    {
        $logger = $this->runtime->instant($this->runtime->context->current(), 'info', $this->bound);
        $logger->audit($entry);
        $logger->emit();
    }

    /** Writes an event at a level that is known only at run time. */
    public function write(Level $level, mixed $subject, mixed $fields = null): void
    {
        if (Level::RANKS[$level->value] >= $this->runtime->threshold) {
            $this->runtime->instant($this->runtime->context->current(), $level->value, $this->bound)
                ->emitLine($subject, $fields);
        }
    }
}
