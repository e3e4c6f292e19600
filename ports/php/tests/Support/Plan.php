<?php

declare(strict_types=1);

namespace Wide\Tests\Support;

enum Plan: string
{
    case Pro = 'pro';
}
