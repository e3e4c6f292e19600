<?php

declare(strict_types=1);

namespace Wide\Calls;

use Wide\Accumulate\Fields;
use Wide\Finish\Milliseconds;

/**
 * The calls that share a kind, a target and a name. What it is told, it adds to the totals of its kind too.
 *
 * @internal
 */
final class Step
{
    private readonly Tally $own;

    /** That of the latest call that failed with one, or else of the latest that had one. */
    private ?int $status = null;

    /** @param array{kind: string, name: string, target?: string} $identity */
    public function __construct(
        public readonly array $identity,
        private readonly Tally $totals,
        private readonly float $firstAt,
    ) {
        $this->own = new Tally();
    }

    public function start(float $at): void
    {
        $this->own->start($at);
        $this->totals->start($at);
        $this->totals->mostRepeated = \max($this->totals->mostRepeated, $this->own->count);
    }

    public function end(float $startedAt, float $at, bool $hasFailed): void
    {
        $this->own->end($startedAt, $at, $hasFailed);
        $this->totals->end($startedAt, $at, $hasFailed);
    }

    public function noteAnswer(?int $status, int $hits, int $misses): void
    {
        if (Fields::isStatus($status) && ($status >= 500 || ($this->status ?? 0) < 500)) {
            $this->status = $status;
        }
        $this->totals->hits += \max($hits, 0);
        $this->totals->misses += \max($misses, 0);
    }

    /** @return array{bool, float} Greater for a step that failed or is still open, and then for a slower one. */
    public function importanceAt(float $now): array
    {
        return [$this->own->errors + $this->own->open > 0, $this->own->msAt($now)];
    }

    /** @return array<string, mixed> */
    public function describeAt(float $now): array
    {
        return $this->identity + [
            'count' => $this->own->count,
            'ms' => Milliseconds::rounded($this->own->msAt($now)),
            'at_ms' => Milliseconds::rounded($this->firstAt),
        ] + array_filter(['status' => $this->status, 'errors' => $this->own->errors, 'unfinished' => $this->own->open]);
    }
}
