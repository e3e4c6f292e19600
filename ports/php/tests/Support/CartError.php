<?php

declare(strict_types=1);

namespace Wide\Tests\Support;

use Wide\ErrorCatalog;
use Wide\ErrorDefinition;

enum CartError: string
{
    use ErrorCatalog;

    #[ErrorDefinition('{item} is sold out', 409, why: '{left} left', link: 'https://shop.example/items/{item}')]
    case SoldOut = 'cart.sold_out';

    case Undefined = 'cart.undefined';
}
