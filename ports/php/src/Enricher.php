<?php

declare(strict_types=1);

namespace Wide;

/** Adds fields to every event, before it is sampled and redacted. One that throws is reported and skipped. */
interface Enricher
{
    /**
     * @param array<string, mixed> $event The finished event, unredacted, with what earlier enrichers added.
     * @return array<string, mixed> The fields to set on it.
     */
    public function enrich(array $event): array;
}
