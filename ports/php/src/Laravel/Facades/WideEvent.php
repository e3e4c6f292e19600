<?php

declare(strict_types=1);

namespace Wide\Laravel\Facades;

use Illuminate\Support\Facades\Facade;
use Wide\Logger;

/**
 * The current event's logger.
 *
 * @method static string|null requestId()
 * @method static void set(mixed $fields, mixed $value = null)
 * @method static bool has(string $path)
 * @method static void append(string $path, mixed $value)
 * @method static void increment(string $path, mixed $by = 1)
 * @method static mixed time(string $name, callable $fn)
 * @method static void addTiming(string $name, float $milliseconds)
 * @method static void trace(mixed $message, mixed $fields = null)
 * @method static void debug(mixed $message, mixed $fields = null)
 * @method static void info(mixed $message, mixed $fields = null)
 * @method static void warn(mixed $message, mixed $fields = null)
 * @method static void error(mixed $error, mixed $fields = null)
 * @method static void fatal(mixed $error, mixed $fields = null)
 * @method static void audit(mixed $entry)
 * @method static void setLevel(\Wide\Level|string $level)
 * @method static void keep()
 * @method static mixed fork(string $operation, callable $fn)
 * @method static array<string, string> outgoingHeaders()
 * @method static void emit()
 *
 * @see Logger
 */
final class WideEvent extends Facade
{
    protected static function getFacadeAccessor(): string
    {
        return Logger::class;
    }
}
