<?php

declare(strict_types=1);

namespace Wide\Request;

use Throwable;
use WeakMap;

/**
 * The errors that an integration has recorded, or has judged to be none. Frameworks log these too, always as errors,
 * and that line must not turn the event of a 404 or a 402 into an error.
 *
 * @internal
 */
final class HandledErrors
{
    /** @var WeakMap<Throwable, true>|null */
    private static ?WeakMap $errors = null;

    public static function add(Throwable $error): void
    {
        self::$errors ??= new WeakMap();
        self::$errors[$error] = true;
    }

    public static function has(Throwable $error): bool
    {
        return isset(self::$errors[$error]);
    }
}
