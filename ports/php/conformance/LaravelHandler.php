<?php

declare(strict_types=1);

namespace Wide\Conformance;

use DomainException;
use Illuminate\Foundation\Exceptions\Handler;

/** The application's own exception handler. */
final class LaravelHandler extends Handler
{
    public function register(): void
    {
        $this->renderable(static fn (DomainException $error) => response('mapped', 400));
    }
}
