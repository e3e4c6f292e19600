<?php

declare(strict_types=1);

namespace Wide\Calls;

use Symfony\Contracts\HttpClient\Exception\TransportExceptionInterface;
use Throwable;
use Wide\Clock;
use Wide\Finish\Milliseconds;

/**
 * The calls of one event, in bounded memory (SPEC 16). Times are milliseconds since the event was opened.
 *
 * @internal
 */
final class CallLog
{
    private const LISTED_STEPS = 50;

    /** Past this many, the less important half is forgotten. The totals go on. */
    private const MOST_STEPS = 1000;

    private const MOST_KINDS = 32;

    /** How many thrown errors are remembered, to find the one that ends the event. */
    private const MOST_FAILURES = 32;

    private const MOST_CAUSES = 10;

    /** A kind is a member of `calls`, and must not take the place of another. */
    private const KIND = '/^(?!(?:steps|waited_ms|error_step)$)[a-z][a-z0-9_]{0,31}$/D';

    public readonly Waiting $waiting;
    private ?AnnouncedCalls $announced = null;

    /** @var array<string, Tally> By kind. */
    private array $totals = [];

    /** @var array<string, Step> In the order of their first start. */
    private array $steps = [];

    /** @var list<array{Throwable, Step}> */
    private array $failures = [];

    public function __construct(private readonly Clock $clock, private readonly float $openedAt)
    {
        $this->waiting = new Waiting();
    }

    public function now(): float
    {
        return $this->clock->monotonic() - $this->openedAt;
    }

    public function announced(): AnnouncedCalls
    {
        return $this->announced ??= new AnnouncedCalls();
    }

    /** Counts a call in its step. */
    public function start(CallDetails $details, float $at): Step
    {
        $kind = $details->kind;
        if (!isset($this->totals[$kind])) {
            $kind = count($this->totals) < self::MOST_KINDS && preg_match(self::KIND, $kind) === 1 ? $kind : 'other';
            $this->totals[$kind] ??= new Tally();
        }
        $key = "$kind " . \strlen($details->name) . " $details->name$details->target";
        if (!isset($this->steps[$key])) {
            if (count($this->steps) >= self::MOST_STEPS) {
                $this->steps = $this->mostImportant(self::MOST_STEPS >> 1, $at);
            }
            $target = $details->target === null ? [] : ['target' => $details->target];
            $identity = ['kind' => $kind, 'name' => $details->name] + $target;
            $this->steps[$key] = new Step($identity, $this->totals[$kind], $at);
        }
        $this->steps[$key]->start($at);

        return $this->steps[$key];
    }

    /** Counts a key that a cache has looked up, in a call that has been counted. */
    public function noteLookup(bool $isHit): void
    {
        if ($totals = $this->totals['cache'] ?? null) {
            $isHit ? $totals->hits++ : $totals->misses++;
        }
    }

    public function noteError(Step $step, Throwable $error): void
    {
        if (array_push($this->failures, [$error, $step]) > self::MOST_FAILURES) {
            array_shift($this->failures);
        }
    }

    /**
     * @param mixed $error The event's error, as it was given.
     * @return array<string, mixed> The event's `calls`.
     */
    public function describeAt(float $now, mixed $error, bool $isInterrupted): array
    {
        for ($errors = []; $error instanceof Throwable && count($errors) < self::MOST_CAUSES;) {
            $errors[] = $error;
            $error = $error->getPrevious();
        }
        $this->announced?->settle($this, $now, $errors, $isInterrupted);

        $calls = ['waited_ms' => Milliseconds::rounded($this->waiting->totalAt($now))];
        foreach ($this->totals as $kind => $totals) {
            $calls[$kind] = [
                'count' => $totals->count,
                'ms' => Milliseconds::rounded($totals->msAt($now)),
                'errors' => $totals->errors,
                'most_repeated' => $totals->mostRepeated,
                ...$totals->open > 0 ? ['unfinished' => $totals->open] : [],
                ...$kind === 'cache' ? ['hits' => $totals->hits, 'misses' => $totals->misses] : [],
            ];
        }
        foreach ($this->mostImportant(self::LISTED_STEPS, $now) as $step) {
            $calls['steps'][] = $step->describeAt($now);
        }

        return $calls + array_filter(['error_step' => $this->sourceOf($errors)?->identity]);
    }

    public function isEmpty(): bool
    {
        return $this->steps === [];
    }

    /** @return array<string, Step> In their own order. */
    private function mostImportant(int $count, float $now): array
    {
        if (count($this->steps) <= $count) {
            return $this->steps;
        }
        $importance = array_map(static fn (Step $step): array => $step->importanceAt($now), $this->steps);
        arsort($importance);

        return array_intersect_key($this->steps, array_slice($importance, 0, $count));
    }

    /**
     * The step whose call threw the first of these errors that any did. Of calls inside each other, the innermost.
     *
     * @param list<Throwable> $errors
     */
    private function sourceOf(array $errors): ?Step
    {
        foreach ($errors as $error) {
            foreach ($this->failures as [$thrown, $step]) {
                if ($thrown === $error || self::areOneOfSymfonys($thrown, $error)) {
                    return $step;
                }
            }
        }

        return null;
    }

    /** Symfony's HTTP client makes its error anew each time that it is asked. The message names the URL. */
    private static function areOneOfSymfonys(Throwable $one, Throwable $other): bool
    {
        return $one instanceof TransportExceptionInterface && $other instanceof TransportExceptionInterface
            && $one->getMessage() === $other->getMessage();
    }
}
