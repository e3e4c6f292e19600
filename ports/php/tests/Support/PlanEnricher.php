<?php

declare(strict_types=1);

namespace Wide\Tests\Support;

use Wide\Enricher;
use Wide\Logger;

/** Needs the library itself, as an application's services may. */
final class PlanEnricher implements Enricher
{
    public function __construct(public readonly Logger $logger)
    {
    }

    public function enrich(array $event): array
    {
        return ['tenant' => ['plan' => 'pro', 'owner' => 'ann@example.com']];
    }
}
