<?php

declare(strict_types=1);

namespace Wide\Psr15;

use Closure;
use Psr\Http\Message\StreamInterface;
use Throwable;
use Wide\Request\RequestScope;

/**
 * A body that is made while it is read. The request's event is current during each read, and ends when the body
 * ends, fails or is abandoned.
 *
 * @internal
 */
final class ObservedBody implements StreamInterface
{
    public function __construct(private readonly StreamInterface $body, private readonly RequestScope $scope)
    {
    }

    public function __destruct()
    {
        $this->scope->end(isAborted: true);
    }

    public function __toString(): string
    {
        return $this->observe($this->body->__toString(...), isWhole: true);
    }

    public function read(int $length): string
    {
        return $this->observe(fn (): string => $this->body->read($length), isWhole: false);
    }

    public function getContents(): string
    {
        return $this->observe($this->body->getContents(...), isWhole: true);
    }

    public function eof(): bool
    {
        $hasEnded = $this->scope->run($this->body->eof(...));
        if ($hasEnded) {
            $this->scope->end();
        }

        return $hasEnded;
    }

    public function close(): void
    {
        $this->scope->end(isAborted: true);
        $this->body->close();
    }

    public function detach()
    {
        // The caller sends the resource itself, which cannot be watched.
        $this->scope->end();

        return $this->body->detach();
    }

    public function getSize(): ?int
    {
        return $this->body->getSize();
    }

    public function tell(): int
    {
        return $this->body->tell();
    }

    public function isSeekable(): bool
    {
        return $this->body->isSeekable();
    }

    public function seek(int $offset, int $whence = SEEK_SET): void
    {
        $this->body->seek($offset, $whence);
    }

    public function rewind(): void
    {
        $this->body->rewind();
    }

    public function isWritable(): bool
    {
        return $this->body->isWritable();
    }

    public function write(string $string): int
    {
        return $this->body->write($string);
    }

    public function isReadable(): bool
    {
        return $this->body->isReadable();
    }

    public function getMetadata(?string $key = null)
    {
        return $this->body->getMetadata($key);
    }

    /** @param Closure(): string $read */
    private function observe(Closure $read, bool $isWhole): string
    {
        try {
            $bytes = $this->scope->run($read);
        } catch (Throwable $error) {
            $this->scope->failBody($error);

            throw $error;
        }
        $isWhole ? $this->scope->end() : $this->eof();

        return $bytes;
    }
}
