<?php

declare(strict_types=1);

namespace Wide\Sample;

/** A window for a process that serves many requests. */
final class MemoryWindow implements DurationWindow
{
    /** @var array<int, float> */
    private array $durations = [];

    private int $added = 0;

    public function rankAndAdd(float $milliseconds): array
    {
        $rank = self::rank($milliseconds, $this->durations);
        $this->durations[$this->added++ % self::SIZE] = $milliseconds;

        return $rank;
    }

    /**
     * @internal
     * @param array<float> $durations
     * @return array{int, int}
     */
    public static function rank(float $milliseconds, array $durations): array
    {
        $below = 0;
        foreach ($durations as $duration) {
            if ($duration < $milliseconds) {
                $below++;
            }
        }

        return [$below, count($durations)];
    }
}
