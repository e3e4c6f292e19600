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
 * @param array<string, string>|null $headers What `outgoingHeaders()` gave where the job was queued.
 * @return Result
 */
function withLogger(string $operation, callable $fn, ?string $requestId = null, ?array $headers = null): mixed
{
    return Wide::default()->withLogger($operation, $fn, $requestId, $headers);
}

/**
 * Runs `$fn` as a call of the current event. Its result or throw is passed on, and a throw counts as a failure.
 *
 * @template Result
 * @param callable(): Result $fn
 * @return Result
 */
function recordCall(Calls\CallDetails $details, callable $fn): mixed
{
    return Wide::default()->recordCall($details, $fn);
}

/** Starts a call in the current event, for a client that answers later. Outside an open event it gives null. */
function startCall(Calls\CallDetails $details): ?Calls\Call
{
    return Wide::default()->startCall($details);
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
