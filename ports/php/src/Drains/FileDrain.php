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

    /** The file's size after this drain's last line. While it has that size, it ends in a whole line. */
    private int $wholeAt = 0;

    public function __construct(private readonly string $path)
    {
        Check::text()($path, 'path');
    }

    public function write(string $line, Level $level): void
    {
        if ($this->file === null || $this->openedAt !== \time()) {
            $this->file = Files::open($this->path, $this->mayRead() ? 'a+b' : 'ab');
            $this->openedAt = \time();
        }
        \flock($this->file, LOCK_EX);
        $size = \fstat($this->file)['size'];
        try {
            $text = $size !== $this->wholeAt && $this->endsInHalfALine() ? "\n$line\n" : "$line\n";
            Files::write($this->file, $text);
            $this->wholeAt = $size + \strlen($text);
        } catch (Throwable $error) {
            // Half a line, as a full disk leaves, would spoil the next one too.
            @ftruncate($this->file, $size);

            throw $error;
        } finally {
            \flock($this->file, LOCK_UN);
        }
    }

    /** A log may be one that the application can only write, or a pipe, which must not be read. */
    private function mayRead(): bool
    {
        return !\file_exists($this->path) || (\is_file($this->path) && \is_readable($this->path));
    }

    /** A process that is killed while it writes leaves one, which must not spoil the next line too. */
    private function endsInHalfALine(): bool
    {
        return @\fseek($this->file, -1, SEEK_END) === 0 && !\in_array(@\fgetc($this->file), ["\n", false], true);
    }
}
