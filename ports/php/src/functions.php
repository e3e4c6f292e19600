<?php

declare(strict_types=1);

namespace Wide;

/**
 * Configures the process. Optional: environment variables and defaults serve without it.
 *
 * @param array<string, mixed> $options
 * @throws Config\InvalidOption If an option is wrong.
 */
function initLogger(array $options = []): Wide
{
    return (new Wide($options))->makeDefault();
}

/** Opens an event, which `emit()` closes. */
function createLogger(mixed $fields = null, ?string $requestId = null): Logger
{
    return Wide::default()->createLogger($fields, $requestId);
}

/**
 * Runs a job inside an event of its own. A throw is recorded and passed on.
 *
 * @template Result
 * @param callable(Logger): Result $fn
 * @return Result
 */
function withLogger(string $operation, callable $fn, ?string $requestId = null): mixed
{
    return Wide::default()->withLogger($operation, $fn, $requestId);
}

/** The current event's logger. Outside any event, each of its writes becomes an event of its own. */
function useLogger(): Logger
{
    return Wide::default()->useLogger();
}

/** Writes one event for each call. */
function useLog(): Log
{
    return Wide::default()->log();
}
