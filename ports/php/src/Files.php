<?php

declare(strict_types=1);

namespace Wide;

use RuntimeException;

/**
 * Opens and writes streams so that a failure is an exception that names its cause, and never a PHP warning, which
 * would reach the application's error handler or its output.
 *
 * @internal
 */
final class Files
{
    private const STALLED_SECONDS = 5;

    /** @return resource A file's folder is made if it is missing. */
    public static function open(string $path, string $mode)
    {
        $warning = '';
        set_error_handler(static function (int $type, string $message) use (&$warning): bool {
            $warning = $message;

            return true;
        });
        try {
            if (!str_contains($path, '://') && !is_dir(dirname($path))) {
                mkdir(dirname($path), 0777, true);
            }

            return fopen($path, $mode) ?: throw new RuntimeException($warning);
        } finally {
            restore_error_handler();
        }
    }

    /**
     * Writes all the bytes: in one call, unless the stream takes only a part.
     *
     * @param resource $stream
     */
    public static function write($stream, string $bytes): void
    {
        while (($written = @\fwrite($stream, $bytes)) !== \strlen($bytes)) {
            if ($written === false) {
                throw new RuntimeException(error_get_last()['message'] ?? 'The stream refused a write');
            }
            $bytes = substr($bytes, $written);
            [$none, $streams] = [null, [$stream]];
            // A pipe that does not block is full until its reader catches up.
            if ($written === 0 && !@stream_select($none, $streams, $none, self::STALLED_SECONDS)) {
                throw new RuntimeException('The stream takes no more bytes');
            }
        }
    }
}
