<?php

declare(strict_types=1);

namespace Wide;

/**
 * Writes to whichever event is current at each call, so a long-lived service can be given it once.
 *
 * @internal
 */
final class CurrentLogger implements Logger
{
    public function __construct(private readonly Wide $wide)
    {
    }

    public function requestId(): ?string
    {
        return $this->wide->useLogger()->requestId();
    }

    public function set(mixed $fields, mixed $value = null): void
    {
        $this->wide->useLogger()->set(...func_get_args());
    }

    public function has(string $path): bool
    {
        return $this->wide->useLogger()->has($path);
    }

    public function append(string $path, mixed $value): void
    {
        $this->wide->useLogger()->append($path, $value);
    }

    public function increment(string $path, mixed $by = 1): void
    {
        $this->wide->useLogger()->increment($path, $by);
    }

    public function time(string $name, callable $fn): mixed
    {
        return $this->wide->useLogger()->time($name, $fn);
    }

    public function addTiming(string $name, float $milliseconds): void
    {
        $this->wide->useLogger()->addTiming($name, $milliseconds);
    }

    public function trace(mixed $message, mixed $fields = null): void
    {
        $this->wide->useLogger()->trace($message, $fields);
    }

    public function debug(mixed $message, mixed $fields = null): void
    {
        $this->wide->useLogger()->debug($message, $fields);
    }

    public function info(mixed $message, mixed $fields = null): void
    {
        $this->wide->useLogger()->info($message, $fields);
    }

    public function warn(mixed $message, mixed $fields = null): void
    {
        $this->wide->useLogger()->warn($message, $fields);
    }

    public function error(mixed $error, mixed $fields = null): void
    {
        $this->wide->useLogger()->error($error, $fields);
    }

    public function fatal(mixed $error, mixed $fields = null): void
    {
        $this->wide->useLogger()->fatal($error, $fields);
    }

    public function audit(mixed $entry): void
    {
        $this->wide->useLogger()->audit($entry);
    }

    public function setLevel(Level|string $level): void
    {
        $this->wide->useLogger()->setLevel($level);
    }

    public function keep(): void
    {
        $this->wide->useLogger()->keep();
    }

    public function fork(string $operation, callable $fn): mixed
    {
        return $this->wide->useLogger()->fork($operation, $fn);
    }

    public function outgoingHeaders(): array
    {
        return $this->wide->useLogger()->outgoingHeaders();
    }

    public function emit(): void
    {
        $this->wide->useLogger()->emit();
    }
}
