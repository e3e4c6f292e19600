<?php

declare(strict_types=1);

namespace Wide\Config;

use InvalidArgumentException;

/** An option is wrong. The message names it, and says what it must be. */
final class InvalidOption extends InvalidArgumentException
{
    /** @param string $option Its dotted name, such as `sampling.rates.info`. */
    public function __construct(public readonly string $option, public readonly string $problem)
    {
        parent::__construct("The wide option \"$option\" $problem");
    }
}
