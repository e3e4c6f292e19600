<?php

declare(strict_types=1);

namespace Wide\Tests;

use LogicException;
use Wide\Tests\Support\CartError;
use Wide\Tests\Support\TestCase;

final class ErrorCatalogTest extends TestCase
{
    public function testACaseMakesItsErrorAtTheCallersPlace(): void
    {
        $parameters = ['item' => 'Tea & {left}', 'left' => 0];
        $error = CartError::SoldOut->error($parameters, new LogicException('stock'), internal: ['warehouse' => 7]);
        $line = __LINE__ - 1;
        $this->wide()->log()->error($error);

        self::assertHolds([
            'error.message' => 'Tea & {left} is sold out',
            'error.code' => 'cart.sold_out',
            'error.status' => 409,
            'error.why' => '0 left',
            'error.fix' => null,
            'error.link' => 'https://shop.example/items/Tea%20%26%20%7Bleft%7D',
            'error.cause.message' => 'stock',
            'error.internal.warehouse' => 7,
        ], $this->memory->events[0]);
        self::assertSame([__FILE__, $line], [$error->getFile(), $error->getLine()]);
        self::assertSame(__FUNCTION__, $error->getTrace()[0]['function']);
        self::assertSame([true, false], [CartError::SoldOut->is($error), CartError::Undefined->is($error)]);
    }

    public function testAMissingOrOddParameterStillGivesTheError(): void
    {
        $error = CartError::SoldOut->error(['left' => ['password' => 'hunter2']]);

        self::assertSame(['{item} is sold out', 'array left'], [$error->getMessage(), $error->why]);
    }

    public function testACaseWithoutADefinitionIsNamed(): void
    {
        $this->expectExceptionMessage('CartError::Undefined needs the attribute');
        CartError::Undefined->error();
    }
}
