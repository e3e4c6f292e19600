<?php

declare(strict_types=1);

namespace Wide\Tests\Symfony;

final class SendInvoice
{
    public function __construct(public readonly string $order)
    {
    }
}
