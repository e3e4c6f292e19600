<?php

declare(strict_types=1);

namespace Wide;

use Throwable;
use WeakMap;
use Wide\Accumulate\Runtime;
use Wide\Calls\Call;
use Wide\Calls\CallDetails;
use Wide\Config\InvalidOption;
use Wide\Config\Options;
use Wide\Finish\ExitHooks;
use Wide\Finish\OpenEvents;
use Wide\Network\Outbox;
use Wide\Request\Caller;

/** One configuration of the library, with its own current event. */
final class Wide
{
    private static ?self $default = null;

    /** @internal What the integrations build on. */
    public readonly Runtime $runtime;

    private readonly bool $hasRedactOption;

    /** @var WeakMap<Runtime, true>|null Those of the default instances that this one has replaced. */
    private ?WeakMap $replaced = null;

    /**
     * @param array<string, mixed> $options The README lists them. Each has a default.
     * @param array<string, string> $platform A framework's own `service`, `environment` or `version`, which count
     *     when neither an option nor an environment variable gives one.
     * @throws InvalidOption If an option is wrong.
     */
    public function __construct(array $options = [], array $platform = [])
    {
        Options::check($options);
        $this->runtime = new Runtime($options, $platform);
        $this->hasRedactOption = isset($options['redact']);
    }

    /** The instance behind `useLogger()` and the other functions. */
    public static function default(): self
    {
        return self::$default ??= new self();
    }

    /** Puts this instance behind `useLogger()` and the other functions. */
    public function makeDefault(): self
    {
        if (self::$default !== null && self::$default !== $this) {
            $this->succeed(self::$default);
        }

        return self::$default = $this;
    }

    private function succeed(self $earlier): void
    {
        $this->replaced = $earlier->replaced === null ? new WeakMap() : clone $earlier->replaced;
        $this->replaced[$earlier->runtime] = true;
        if ($this->runtime->hasExitHooks) {
            ExitHooks::install($this->runtime);
        }
        ExitHooks::release($earlier->runtime);
        if (!$this->hasRedactOption && $earlier->runtime->pipeline->redactor?->masksMoreThanDefault()) {
            $this->runtime->warnings->report('A new configuration has no "redact", so it masks less than the last one');
        }
    }

    /** Opens an event, which `emit()` closes. It does not become the current one. */
    public function createLogger(mixed $fields = null, ?string $requestId = null): Logger
    {
        $logger = $this->runtime->open($this->runtime->context->current(), $requestId);
        $logger->set($fields);

        return $logger;
    }

    /**
     * Runs a job inside an event of its own. A throw is recorded and passed on.
     *
     * @template Result
     * @param callable(Logger): Result $fn
     * @param array<string, string>|null $headers What `outgoingHeaders()` gave where the job was queued. The job takes
     *     its request id and its trace from these, and nothing from the current event.
     * @return Result
     */
    public function withLogger(
        string $operation,
        callable $fn,
        ?string $requestId = null,
        ?array $headers = null,
    ): mixed {
        $parent = $headers === null ? $this->runtime->context->current() : Caller::ofJob($headers);

        return $this->runtime->runJob($parent, $operation, $fn, $requestId);
    }

    /** Starts a call in the current event, for a client that answers later. Outside an open event it gives null. */
    public function startCall(CallDetails $details): ?Call
    {
        $log = $this->runtime->context->current()?->callLog();

        return $log === null ? null : new Call($log, $details);
    }

    /**
     * Runs `$fn` as a call of the current event. Its result or throw is passed on, and a throw counts as a failure.
     *
     * @template Result
     * @param callable(): Result $fn
     * @return Result
     */
    public function recordCall(CallDetails $details, callable $fn): mixed
    {
        $call = $this->startCall($details);
        try {
            return $fn();
        } catch (Throwable $error) {
            $call?->fail($error);

            throw $error;
        } finally {
            $call?->end();
        }
    }

    /** The current event's logger. Outside any event it still works: each write becomes an event of its own. */
    public function useLogger(): Logger
    {
        return $this->runtime->context->current() ?? $this->runtime->detached();
    }

    /** The current event's logger while that event is open, for writes that are not worth an event of their own. */
    public function loggerIfOpen(): ?Logger
    {
        $logger = $this->runtime->context->current();

        return $logger?->isOpen() ? $logger : null;
    }

    /** Writes one event for each call. */
    public function log(): Log
    {
        return new Log($this->runtime);
    }

    /** Sends the events that the network drains hold. A worker of your own calls it after each response or job. */
    public function flush(): void
    {
        $this->runtime->pipeline->flush();
    }

    /** Writes every open event as `interrupted`, also those of a default instance that this one has replaced. */
    public function shutdown(): void
    {
        foreach (OpenEvents::$loggers as $logger) {
            if ($logger->runtime === $this->runtime || isset($this->replaced[$logger->runtime])) {
                $logger->interrupt();
            }
        }
        $this->flush();
        Outbox::sendAll();
    }

    /**
     * Counts the events that were kept or sampled out, and the lines that a drain failed to write.
     *
     * @return array{kept: int, sampled_out: int, dropped: int}
     */
    public function stats(): array
    {
        return $this->runtime->pipeline->stats();
    }
}
