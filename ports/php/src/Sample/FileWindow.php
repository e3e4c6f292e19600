<?php

declare(strict_types=1);

namespace Wide\Sample;

use Wide\Files;

/**
 * A window that outlives a request, and that all the workers of a machine share. The file holds the number of the
 * next slot and then up to 1,000 durations, 8 bytes each. Removing it only empties the window.
 */
final class FileWindow implements DurationWindow
{
    private const SLOT_BYTES = 8;

    public function __construct(private readonly string $path)
    {
    }

    public function rankAndAdd(float $milliseconds): array
    {
        $file = Files::open($this->path, 'c+b');
        try {
            flock($file, LOCK_EX);
            $bytes = (string) stream_get_contents($file, self::SLOT_BYTES * (self::SIZE + 1));
            $hasHeader = strlen($bytes) >= self::SLOT_BYTES;
            $durations = $hasHeader ? unpack('e*', $bytes, self::SLOT_BYTES) : [];
            $slot = $hasHeader ? min(max(unpack('P', $bytes)[1], 0), count($durations)) % self::SIZE : 0;
            fseek($file, self::SLOT_BYTES * ($slot + 1));
            Files::write($file, pack('e', $milliseconds));
            rewind($file);
            Files::write($file, pack('P', $slot + 1));
        } finally {
            fclose($file);
        }

        return MemoryWindow::rank($milliseconds, $durations);
    }
}
