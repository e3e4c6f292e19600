<?php

declare(strict_types=1);

namespace Wide\Drains;

use Throwable;
use Wide\Config\Check;
use Wide\Files;
use Wide\Level;

/**
 * Appends each event to a file under a lock, so that many processes can share it. It makes the folder, and follows
 * within a second when the file is rotated away.
 */
final class FileDrain implements Drain
{
    /** @var resource|null */
    private $file = null;

    private int $openedAt = 0;

    public function __construct(private readonly string $path)
    {
        Check::text()($path, 'path');
    }

    /**
     * The drain for a file's path, or for a stream's address such as `php://stderr`.
     *
     * @internal
     */
    public static function orStream(string $target): Drain
    {
        return str_contains($target, '://') ? new StreamDrain($target) : new self($target);
    }

    public function write(string $line, Level $level): void
    {
        if ($this->file === null || $this->openedAt !== \time()) {
            $this->file = Files::open($this->path, 'ab');
            $this->openedAt = \time();
        }
        \flock($this->file, LOCK_EX);
        $size = \fstat($this->file)['size'];
        try {
            Files::write($this->file, "$line\n");
        } catch (Throwable $error) {
            // Half a line, as a full disk leaves, would spoil the next one too.
            @ftruncate($this->file, $size);

            throw $error;
        } finally {
            \flock($this->file, LOCK_UN);
        }
    }
}
