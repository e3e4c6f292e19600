<?php

declare(strict_types=1);

namespace Wide;

use Throwable;
use Wide\Accumulate\Context;
use Wide\Accumulate\Fields;
use Wide\Accumulate\Snapshot;
use Wide\Drains\BatchingDrain;
use Wide\Drains\Drain;
use Wide\Limit\Limits;
use Wide\Limit\Shortcut;
use Wide\Limit\Sweep;
use Wide\Redact\Redactor;
use Wide\Sample\RuleSampler;
use Wide\Sample\Sampler;

/**
 * Takes a finished event the rest of its way: enrich, sample, redact, limit, emit.
 *
 * @internal
 */
final class Pipeline
{
    /** Whether a drain is running, so that a line that it hands to Monolog is not taken for a new log call. */
    public bool $isEmitting = false;

    public readonly ?Redactor $redactor;

    /** @var iterable<Enricher|callable> */
    private readonly iterable $enrichers;

    /** @var list<Drain|callable> */
    private readonly array $drains;

    private readonly ?Sampler $sampler;
    private readonly ?Shortcut $shortcut;
    private ?Sweep $sweep = null;
    private int $nesting = 0;
    private int $kept = 0;
    private int $sampledOut = 0;
    private int $dropped = 0;

    /** @param array<string, mixed> $options */
    public function __construct(
        array $options,
        private readonly Limits $limits,
        private readonly Snapshot $blankSnapshot,
        private readonly Warnings $warnings,
        private readonly Context $context,
    ) {
        $redact = $options['redact'] ?? true;
        $this->redactor = $redact === false ? null : new Redactor($redact === true ? [] : $redact);
        $this->shortcut = Shortcut::for($limits, $this->redactor);
        $this->enrichers = $options['enrich'] ?? [];
        $this->drains = $options['drains'];
        $this->sampler = $options['sampler']
            ?? (empty($options['sampling']) ? null : new RuleSampler($options['sampling']));
    }

    /** @param array<string, mixed> $event */
    public function run(array $event, bool $mustKeep): void
    {
        // Enrichers, samplers and drains may log. Such an event skips the first two, and what it sets off is dropped.
        if ($this->nesting > 1) {
            $this->dropped++;
            $this->warnings->report('A drain logs each time it is called, so some of those events are dropped');

            return;
        }
        try {
            if ($this->nesting++ === 0) {
                foreach ($this->enrichers as $enricher) {
                    $this->enrich($event, $enricher);
                }
                if ($this->sampler !== null && !$this->sample($event, $mustKeep)) {
                    $this->sampledOut++;

                    return;
                }
            }
            $this->write($this->shortcut?->lineOf($event) ?? $this->reduce($event), Level::from($event['level']));
        } catch (Throwable $error) {
            $this->dropped++;
            $this->warnings->report('An event could not be written', $error);
        } finally {
            $this->nesting--;
        }
    }

    /**
     * Redacts and limits an event in place, and gives its line.
     *
     * @param array<string, mixed> $event
     */
    public function reduce(array &$event): string
    {
        $event = ($this->sweep ??= new Sweep($this->limits, $this->redactor))->run($event);
        $line = Json::encode($event);
        $limits = $this->limits;
        while (\strlen($line) > $limits->eventBytes && $limits = $limits->tightened()) {
            $event = Sweep::cutting($limits)->run($event);
            $line = Json::encode($event);
        }

        return $line;
    }

    /** @return array{kept: int, sampled_out: int, dropped: int} */
    public function stats(): array
    {
        $dropped = $this->dropped;
        foreach ($this->drains as $drain) {
            $dropped += $drain instanceof BatchingDrain ? $drain->dropped() : 0;
        }

        return ['kept' => $this->kept, 'sampled_out' => $this->sampledOut, 'dropped' => $dropped];
    }

    public function flush(): void
    {
        foreach ($this->drains as $drain) {
            try {
                if ($drain instanceof BatchingDrain) {
                    $this->context->run(false, $drain->flush(...));
                }
            } catch (Throwable $error) {
                $this->warnings->report('The drain ' . get_debug_type($drain) . ' could not be flushed', $error);
            }
        }
    }

    /** @param array<string, mixed> $event */
    private function enrich(array &$event, Enricher|callable $enricher): void
    {
        try {
            $fields = $enricher instanceof Enricher ? $enricher->enrich($event) : $enricher($event);
            Fields::set($event, (clone $this->blankSnapshot)->fields($fields));
        } catch (Throwable $error) {
            $this->warnings->report('The enricher ' . get_debug_type($enricher) . ' threw, and was skipped', $error);
        }
    }

    /** @param array<string, mixed> $event */
    private function sample(array &$event, bool $mustKeep): bool
    {
        try {
            $rate = $this->sampler->sample($event, $mustKeep);
        } catch (Throwable $error) {
            $this->warnings->report('Sampling threw, so the event was kept', $error);

            return true;
        }
        if (!$mustKeep && $rate > 0 && $rate < 1 && is_finite(1 / $rate)) {
            $event['sample_weight'] = 1 / $rate;
        }

        return $mustKeep || $rate > 0;
    }

    private function write(string $line, Level $level): void
    {
        $this->kept++;
        $wasEmitting = $this->isEmitting;
        $this->isEmitting = true;
        // A drain serves every request, so it must not pass one's id on, or write to its event.
        $current = $this->context->enter(false);
        foreach ($this->drains as $drain) {
            try {
                $drain instanceof Drain ? $drain->write($line, $level) : $drain($line, $level);
            } catch (Throwable $error) {
                $this->dropped++;
                $this->warnings->report('The drain ' . get_debug_type($drain) . ' is dropping events', $error);
            }
        }
        $this->context->enter($current);
        $this->isEmitting = $wasEmitting;
    }
}
