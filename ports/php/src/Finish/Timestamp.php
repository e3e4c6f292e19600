<?php

declare(strict_types=1);

namespace Wide\Finish;

/**
 * Writes times as `2026-03-03T10:23:45.612Z`.
 *
 * @internal
 */
final class Timestamp
{
    private static ?int $milliseconds = null;
    private static string $text = '';

    public static function of(int $milliseconds): string
    {
        if ($milliseconds !== self::$milliseconds) {
            $seconds = (int) \floor($milliseconds / 1000);
            self::$text = \gmdate('Y-m-d\TH:i:s', $seconds) . \sprintf('.%03dZ', $milliseconds - $seconds * 1000);
            self::$milliseconds = $milliseconds;
        }

        return self::$text;
    }
}
