<?php

declare(strict_types=1);

namespace Wide\Tests\Sample;

use Wide\Sample\FileWindow;
use Wide\Sample\MemoryWindow;
use Wide\Tests\Support\TestCase;

final class FileWindowTest extends TestCase
{
    public function testRanksAsAWindowInMemoryDoesAlsoOnceItIsFull(): void
    {
        $memory = new MemoryWindow();
        for ($count = 0; $count < 2100; $count++) {
            $duration = $count * 7919 % 503 / 4;
            $file = new FileWindow("$this->folder/w");
            self::assertSame($memory->rankAndAdd($duration), $file->rankAndAdd($duration));
        }
    }

    public function testProcessesShareIt(): void
    {
        $code = 'for ($i = 0; $i < 200; $i++) (new Wide\Sample\FileWindow("w"))->rankAndAdd(1);';
        array_map(self::wait(...), array_map($this->start(...), array_fill(0, 3, $code)));

        self::assertSame([600, 600], (new FileWindow("$this->folder/w"))->rankAndAdd(2));
    }

    public function testADamagedFileHeals(): void
    {
        file_put_contents("$this->folder/w", str_repeat("\xFF", 11));
        $window = new FileWindow("$this->folder/w");

        self::assertSame([[0, 0], [1, 1]], [$window->rankAndAdd(1), $window->rankAndAdd(2)]);
    }
}
