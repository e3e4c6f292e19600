<?php

declare(strict_types=1);

namespace Wide\Drains;

/**
 * Reads the setting `output` of Laravel and Symfony.
 *
 * @internal
 */
final class Output
{
    /** @param string $project The folder that a relative folder is in, since PHP-FPM works in the public one. */
    public static function drainFor(string $target, string $project): Drain
    {
        $isAbsolute = preg_match('~^(?:[A-Za-z]:)?[/\\\\]~', $target) === 1;

        return match (true) {
            str_contains($target, '://') => new StreamDrain($target),
            str_ends_with($target, '/'), str_ends_with($target, RotatingFileDrain::FOLDER)
                => new RotatingFileDrain($isAbsolute ? $target : "$project/$target"),
            default => new FileDrain($target),
        };
    }
}
