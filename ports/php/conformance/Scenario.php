<?php

declare(strict_types=1);

namespace Wide\Conformance;

use DateTimeImmutable;
use stdClass;
use Throwable;
use Wide\Calls\Call;
use Wide\Calls\CallDetails;
use Wide\Calls\SqlDialect;
use Wide\Clock;
use Wide\Logger;
use Wide\Request\Problem;
use Wide\Request\RequestLifecycle;
use Wide\Wide;

/** Carries out the operations of one scenario, on an instance of its own, whose clock it is. */
final class Scenario implements Clock
{
    private readonly Wide $wide;
    private readonly Values $values;
    private readonly int $start;
    private int $microseconds = 0;
    private string $id;

    /** @var array<string, Logger> */
    private array $loggers = [];

    /** @var array<string, Call|null> */
    private array $calls = [];

    public function __construct(stdClass $init)
    {
        $this->id = $init->id;
        $start = new DateTimeImmutable($init->now);
        $this->start = $start->getTimestamp() * 1000 + (int) $start->format('v');
        $this->values = new Values();
        $own = ['clock' => $this, 'new_id' => fn (): string => $this->id, 'exit_hooks' => false];
        $this->wide = new Wide($own + Configuration::toOptions($init->config));
    }

    public function now(): int
    {
        return $this->start + intdiv($this->microseconds, 1000);
    }

    public function monotonic(): float
    {
        return $this->microseconds / 1000;
    }

    public function perform(stdClass $op): void
    {
        $value = fn (string $name): mixed => $this->values->build($op->$name ?? null);
        $on = $op->on ?? 'main';
        $log = match ($on) {
            'current' => $this->wide->useLogger(),
            'log' => $this->wide->log(),
            default => $this->loggers[$on] ?? null,
        };
        $body = fn (string $name): callable => function (Logger $logger) use ($op, $name): void {
            $this->loggers[$op->as ?? $name] = $logger;
            $this->performAll($op);
        };
        $id = $op->request_id ?? null;
        $job = ['requestId' => $id, 'headers' => isset($op->headers) ? (array) $op->headers : null];

        match ($op->op) {
            'advance' => $this->microseconds += (int) round($op->ms * 1000),
            'id' => $this->id = $op->value,
            'let' => $this->values->keep($op->name, $op->value),
            'mutate' => $this->values->mutate($op->name, $op->key, $value('value')),
            'open' => $this->loggers[$op->as ?? 'main'] = $this->wide->createLogger($value('fields'), $id),
            'job' => self::catching($op, fn () => $this->wide->withLogger($op->operation, $body('main'), ...$job)),
            'fork' => self::catching($op, fn () => $log->fork($op->operation, $body('fork'))),
            'time' => self::catching($op, fn () => $log->time($op->name, fn () => $this->performAll($op))),
            'set' => isset($op->path) ? $log->set($op->path, $value('value')) : $log->set($value('fields')),
            'append' => $log->append($op->path, $value('value')),
            'increment' => $log->increment($op->path, $value('by') ?? 1),
            'line' => $log->{$op->level}($op->message, $value('fields')),
            'error' => $log->{$op->level ?? 'error'}($value('error'), $value('fields')),
            'audit' => $log->audit($value('entry')),
            'setLevel' => $log->setLevel($op->level),
            'keep' => $log->keep(),
            'emit' => $log->emit(),
            'log' => $this->oneLine($op->level, $op->message ?? $value('error'), $value('fields'), $value('children')),
            'request' => $this->request($op),
            'headers' => self::report(json_encode((object) $log->outgoingHeaders())),
            'problem' => self::report((new Problem($value('error'), $id))->toJson()),
            'call' => $this->calls[$op->as ?? 'main'] = $this->wide->startCall(self::detailsOf($op)),
            'endCall' => isset($op->error)
                ? $this->calls[$on]?->fail($value('error'))
                : $this->calls[$on]?->end($op->status ?? null, $op->hits ?? 0, $op->misses ?? 0),
            'shutdown' => $this->wide->shutdown(),
        };
    }

    private static function detailsOf(stdClass $op): CallDetails
    {
        return match (true) {
            isset($op->url) => CallDetails::http($op->method, $op->url),
            isset($op->sql) => CallDetails::sql($op->sql, SqlDialect::from($op->dialect), $op->target ?? null),
            default => new CallDetails($op->kind, $op->name, $op->target ?? null),
        };
    }

    /** @param list<mixed>|null $children */
    private function oneLine(string $level, mixed $subject, mixed $fields, ?array $children): void
    {
        $log = $this->wide->log();
        foreach ($children ?? [] as $bound) {
            $log = $log->child($bound);
        }
        $subject === null ? $log->$level($fields) : $log->$level($subject, $fields);
    }

    private function request(stdClass $op): void
    {
        $scope = (new RequestLifecycle($this->wide))->start($op->method, $op->url, (array) ($op->headers ?? []));
        $this->loggers[$op->as ?? 'main'] = $scope->logger();
        $error = self::catching($op, fn () => $scope->run(fn () => $this->performAll($op)));
        if ($error !== null) {
            $scope->fail($error);
        }
        $scope->matched($op->route ?? null);
        $scope->responded($op->status ?? null);
        $scope->end($op->aborted ?? false);
    }

    private function performAll(stdClass $op): void
    {
        foreach ($op->ops ?? [] as $each) {
            $this->perform($each);
        }
        if (isset($op->throw)) {
            throw $this->values->build($op->throw);
        }
    }

    private static function catching(stdClass $op, callable $fn): ?Throwable
    {
        try {
            $fn();

            return null;
        } catch (Throwable $error) {
            return isset($op->throw) ? $error : throw $error;
        }
    }

    private static function report(string $json): void
    {
        echo "{\"report\":$json}\n";
    }
}
