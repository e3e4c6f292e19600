<?php

declare(strict_types=1);

namespace Wide\Sample;

/** Decides which events are written. One that throws is reported, and the event is kept. */
interface Sampler
{
    /**
     * @param array<string, mixed> $event Enriched, and not yet redacted.
     * @param bool $mustKeep True for an error, an interrupted event, or one with `keep()` or an audit entry. Such an
     *     event is written whatever the answer, and is shown only so that a sampler can learn from it.
     * @return float 0 to drop the event and 1 to keep it. An event that was kept by chance returns that chance, and
     *     gets its inverse as `sample_weight`.
     */
    public function sample(array $event, bool $mustKeep): float;
}
