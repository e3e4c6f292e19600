<?php

declare(strict_types=1);

namespace Wide\Calls;

use Throwable;

/**
 * The calls of a client that says when one starts and when one has succeeded, and says nothing of one that throws, as
 * Laravel's database, cache and queue do. A call that is never confirmed has failed. How long that took is known only
 * if its error is the event's, so any other counts with no time.
 *
 * @internal
 */
final class AnnouncedCalls
{
    /** Calls stand a few deep inside each other, so the oldest of this many has failed. */
    private const MOST_OPEN = 32;

    /** @var array<int, array{key: string, step: Step, at: float, waitedBefore: float, client: class-string}> */
    private array $open = [];

    /**
     * @param string $key What the confirmation will know the call by.
     * @param class-string $client A class that the call's error would be thrown through.
     */
    public function announce(CallLog $log, string $key, CallDetails $details, string $client): void
    {
        $at = $log->now();
        $step = $log->start($details, $at);
        $waitedBefore = $log->waiting->totalAt($at);
        $this->open[] = compact('key', 'step', 'at', 'waitedBefore', 'client');
        if (\count($this->open) > self::MOST_OPEN) {
            $oldest = array_shift($this->open);
            $oldest['step']->end($oldest['at'], $oldest['at'], hasFailed: true);
        }
    }

    /** Ends the latest call that has this key. */
    public function confirm(CallLog $log, string $key, bool $hasFailed): void
    {
        foreach (\array_reverse($this->open, true) as $index => $call) {
            if ($call['key'] === $key) {
                unset($this->open[$index]);
                $call['step']->end($call['at'], $now = $log->now(), $hasFailed);
                $log->waiting->raiseTo($call['waitedBefore'] + $now - $call['at'], $now);

                return;
            }
        }
    }

    /** @param list<Throwable> $errors The event's error and its causes. */
    public function settle(CallLog $log, float $now, array $errors, bool $isInterrupted): void
    {
        $blamed = [];
        foreach (array_reverse($this->open) as $index => $call) {
            $error = isset($blamed[$call['client']]) ? null : self::thrownThrough($call['client'], $errors);
            // A script that is stopped may be in the middle of its latest call.
            $isUnderWay = $isInterrupted && $index === 0 && $error === null;
            if (!$isUnderWay) {
                $call['step']->end($call['at'], $error === null ? $call['at'] : $now, hasFailed: true);
            }
            if ($isUnderWay || $error !== null) {
                $log->waiting->raiseTo($call['waitedBefore'] + $now - $call['at'], $now);
            }
            if ($error !== null) {
                $log->noteError($call['step'], $blamed[$call['client']] = $error);
            }
        }
    }

    /** @param list<Throwable> $errors */
    private static function thrownThrough(string $client, array $errors): ?Throwable
    {
        foreach ($errors as $error) {
            foreach (array_column($error->getTrace(), 'class') as $class) {
                if (is_a($class, $client, allow_string: true)) {
                    return $error;
                }
            }
        }

        return null;
    }
}
