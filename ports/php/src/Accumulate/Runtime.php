<?php

declare(strict_types=1);

namespace Wide\Accumulate;

use Closure;
use Throwable;
use Wide\Clock;
use Wide\Config\Environment;
use Wide\Drains\PrettyDrain;
use Wide\Finish\ExitHooks;
use Wide\Finish\GuardedClock;
use Wide\Finish\OpenEvents;
use Wide\Finish\SystemClock;
use Wide\Finish\Timestamp;
use Wide\Limit\Limits;
use Wide\Pipeline;
use Wide\Request\Caller;
use Wide\Request\Carried;
use Wide\Request\Ids;
use Wide\Warnings;

/**
 * What the events of one instance share, and the place where they are opened (SPEC 7.1).
 *
 * @internal
 */
final class Runtime
{
    /** What events start as. The exempt members come first, where the shortcut passes over them at once. */
    private const INSTANT = ['wide' => 1, 'timestamp' => '', 'level' => '', 'request_id' => ''];
    private const TIMED = self::INSTANT + ['duration_ms' => 0, 'outcome' => 'ok'];

    public readonly Clock $clock;
    public readonly Context $context;
    public readonly Limits $limits;
    public readonly Pipeline $pipeline;
    public readonly Warnings $warnings;
    public readonly int $threshold;
    public readonly bool $hasExitHooks;
    public readonly bool $isTracing;

    /** Each event gets a copy: PHP copies an object faster than it builds one. */
    public readonly Snapshot $blankSnapshot;

    private readonly ?Closure $newId;

    /** @var array<string, string> The service's name, and the members that say where it runs. */
    private readonly array $identity;

    /**
     * @param array<string, mixed> $options
     * @param array<string, string> $platform
     */
    public function __construct(array $options, array $platform)
    {
        $this->warnings = new Warnings();
        $clock = $options['clock'] ?? null;
        $this->clock = $clock === null ? new SystemClock() : new GuardedClock($clock, $this->warnings);
        $this->limits = Limits::from($options['limits'] ?? []);
        $this->blankSnapshot = new Snapshot($this->limits, $options['stacks'] ?? true);
        $this->context = new Context();
        $this->identity = Environment::identity($options, $platform);
        $options['drains'] ??= [PrettyDrain::orJson($this->identity['environment'] ?? null)];
        $this->pipeline = new Pipeline($options, $this->limits, $this->blankSnapshot, $this->warnings, $this->context);
        $this->threshold = Environment::threshold($options['level'] ?? null, $this->warnings);
        $this->newId = isset($options['new_id']) ? $options['new_id'](...) : null;
        $this->isTracing = $options['trace'] ?? false;
        $this->hasExitHooks = $options['exit_hooks'] ?? true;
        if ($this->hasExitHooks) {
            ExitHooks::install($this);
        }
    }

    /**
     * Opens a timed event.
     *
     * @param array<string, string>|null $http The method and the path, if it is a request's.
     */
    public function open(
        EventLogger|Caller|null $parent,
        ?string $requestId = null,
        ?array $http = null,
        ?string $service = null,
    ): EventLogger {
        $event = $this->newEvent(self::TIMED, $parent, $requestId);
        if ($http !== null) {
            $event['http'] = $http;
        }
        if ($service !== null) {
            $event['service'] = $service;
        }
        $carried = $parent?->carried;
        if ($this->isTracing || ($parent instanceof Caller && $parent->span !== [])) {
            $carried = self::startSpan($event, $carried);
        }
        $logger = new EventLogger($this, $event, State::Open, $this->clock->monotonic());
        $logger->carried = $carried;
        OpenEvents::$loggers[\spl_object_id($logger)] = $logger;
        if (\count(OpenEvents::$loggers) > OpenEvents::MOST) {
            $this->warnings->report('Too many events are open, so the oldest are written. Call emit()');
            OpenEvents::$loggers[array_key_first(OpenEvents::$loggers)]->interrupt();
        }

        return $logger;
    }

    /**
     * Opens an event that is not timed, and has exactly this level.
     *
     * @param list<array<mixed>> $bound Converted fields that it starts with.
     */
    public function instant(?EventLogger $parent, string $level, array $bound = [], bool $isLate = false): EventLogger
    {
        $event = $this->newEvent(self::INSTANT, $parent, null);
        if ($isLate && $parent !== null) {
            $event += ['late' => true] + $parent->pick(['operation']);
        }
        foreach ($bound as $fields) {
            Fields::set($event, $fields);
        }
        $logger = new EventLogger($this, $event);
        $logger->setLevel($level);

        return $logger;
    }

    /** The logger that stands in when there is no current event. */
    public function detached(): EventLogger
    {
        return new EventLogger($this, [], State::Finished);
    }

    /** The logger of work that gets no event. */
    public function discarding(?string $requestId): EventLogger
    {
        return new EventLogger($this, $this->newEvent(self::INSTANT, null, $requestId), State::Excluded);
    }

    public function runJob(
        EventLogger|Caller|null $parent,
        string $operation,
        callable $fn,
        ?string $requestId = null,
    ): mixed {
        $logger = $this->open($parent, $requestId);
        $logger->set(['operation' => $operation]);
        try {
            return $this->context->run($logger, static fn (): mixed => $fn($logger));
        } catch (Throwable $error) {
            $logger->record('error', $error, endsWork: true);

            throw $error;
        } finally {
            $logger->emit();
        }
    }

    public function newSnapshot(): Snapshot
    {
        return clone $this->blankSnapshot;
    }

    /**
     * @param array<string, mixed> $event A template.
     * @return array<string, mixed>
     */
    private function newEvent(array $event, EventLogger|Caller|null $parent, ?string $requestId): array
    {
        $event += $this->identity;
        $event['timestamp'] = Timestamp::of($this->clock->now());
        if ($parent instanceof Caller) {
            $event = array_replace($event, $parent->span, ['request_id' => $parent->requestId ?? '']);
        } elseif ($parent !== null) {
            $inherited = $parent->pick(['service', 'request_id', 'trace_id', 'span_id', 'parent_span_id']);
            $event = array_replace($event, $inherited);
        }
        if ($requestId !== null && Ids::isSane($requestId)) {
            $event['request_id'] = $requestId;
        } elseif ($event['request_id'] === '') {
            $event['request_id'] = $this->newId === null ? Ids::random() : $this->generatedId();
        }

        return $event;
    }

    /**
     * Makes an event a span: a child of the one whose ids it has, or else the root of a new trace (SPEC 17).
     *
     * @param array<string, mixed> $event
     * @return Carried|null What it passes on from then.
     */
    private static function startSpan(array &$event, ?Carried $carried): ?Carried
    {
        $parentSpan = isset($event['trace_id']) ? $event['span_id'] ?? null : null;
        unset($event['parent_span_id']);
        if (!isset($event['trace_id'])) {
            $event['trace_id'] = bin2hex(random_bytes(16));
            $carried = ($carried ?? new Carried())->sampled();
        }
        $event['span_id'] = bin2hex(random_bytes(8));
        if ($parentSpan !== null) {
            $event['parent_span_id'] = $parentSpan;
        }

        return $carried;
    }

    private function generatedId(): string
    {
        try {
            $id = ($this->newId)();
            if (is_string($id) && Ids::isSane($id)) {
                return $id;
            }
            $this->warnings->report('new_id must return 1 to 128 of A-Za-z0-9_.:/+=-, so a random id was used');
        } catch (Throwable $error) {
            $this->warnings->report('new_id threw, so a random id was used', $error);
        }

        return Ids::random();
    }
}
