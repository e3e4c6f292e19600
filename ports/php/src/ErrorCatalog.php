<?php

declare(strict_types=1);

namespace Wide;

use BackedEnum;
use Throwable;

/**
 * Makes an enum a catalog of errors. Each case has an `ErrorDefinition`, and its value or name is the `code`.
 *
 *     enum Cart: string
 *     {
 *         use ErrorCatalog;
 *
 *         #[ErrorDefinition('{item} is sold out', status: 409, fix: 'Choose another item')]
 *         case SoldOut = 'cart.sold_out';
 *     }
 *
 *     throw Cart::SoldOut->error(['item' => 'Tea']);
 */
trait ErrorCatalog
{
    /**
     * Makes an error of this kind. Its stack starts at the caller.
     *
     * @param array<string, mixed> $parameters What the `{names}` in the definition's texts stand for.
     * @param Throwable|null $cause Logged, and never sent.
     * @param mixed $data Logged, and sent to the client.
     * @param array<mixed> $internal Logged, and never sent.
     */
    public function error(
        array $parameters = [],
        ?Throwable $cause = null,
        mixed $data = null,
        array $internal = [],
    ): WideError {
        return ErrorDefinition::of($this)->toError($this->code(), $parameters, $cause, $data, $internal);
    }

    /** The `code` of these errors. */
    public function code(): string
    {
        return $this instanceof BackedEnum ? (string) $this->value : $this->name;
    }

    /** Whether an error is one of these. */
    public function is(?Throwable $error): bool
    {
        return $error instanceof WideError && $error->errorCode === $this->code();
    }
}
