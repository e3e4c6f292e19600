<?php

declare(strict_types=1);

namespace Wide\Calls;

use Throwable;

/** A call that has started. It stays with the event that made it, wherever it ends. Only the first end counts. */
final class Call
{
    private readonly float $startedAt;
    private ?Step $step;

    /** @internal Use `startCall()`. */
    public function __construct(private readonly CallLog $log, CallDetails $details)
    {
        $this->startedAt = $log->now();
        $this->step = $log->start($details, $this->startedAt);
        $log->waiting->start($this->startedAt);
    }

    /**
     * Says that the call has been answered.
     *
     * @param int|null $status The HTTP status of the answer. From 500 on, the call has failed.
     * @param int $hits For a cache, how many of the keys that were read it had.
     * @param int $misses For a cache, how many it did not have.
     */
    public function end(?int $status = null, int $hits = 0, int $misses = 0): void
    {
        $this->close(($status ?? 0) >= 500)?->noteAnswer($status, $hits, $misses);
    }

    /** Says that the call has failed. The error does not become the event's, since the application may recover. */
    public function fail(?Throwable $error = null): void
    {
        $step = $this->close(hasFailed: true);
        if ($step !== null && $error !== null) {
            $this->log->noteError($step, $error);
        }
    }

    private function close(bool $hasFailed): ?Step
    {
        [$step, $this->step] = [$this->step, null];
        if ($step !== null) {
            $step->end($this->startedAt, $now = $this->log->now(), $hasFailed);
            $this->log->waiting->end($now);
        }

        return $step;
    }
}
