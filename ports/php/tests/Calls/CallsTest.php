<?php

declare(strict_types=1);

namespace Wide\Tests\Calls;

use Wide\Calls\CallDetails;
use Wide\Calls\SqlDialect;
use Wide\Tests\Support\TestCase;

/** What the golden cases cannot show. */
final class CallsTest extends TestCase
{
    public function testMemoryIsBoundedAndTheTotalsStayExact(): void
    {
        $wide = $this->wide();
        $wide->withLogger('import', static function () use ($wide): void {
            $wide->startCall(new CallDetails('db', 'broken'))->fail();
            $before = memory_get_usage();
            for ($index = 0; $index < 20_000; $index++) {
                $wide->recordCall(new CallDetails('db', "statement $index"), static fn () => null);
            }
            self::assertLessThan(2_000_000, memory_get_usage() - $before);
        });

        self::assertHolds(['calls.db.count' => 20_001, 'calls.steps.0.name' => 'broken'], $this->memory->events[0]);
        self::assertCount(50, $this->memory->events[0]['calls']['steps']);
    }

    public function testAHugeOrBrokenStatementShowsNoneOfItsValues(): void
    {
        $rows = 'INSERT INTO t VALUES ' . implode(', ', array_fill(0, 20_000, "(1, 'secret')"));
        $quotes = "SELECT '" . str_repeat("secret''", 1_000_000) . "'";
        foreach (SqlDialect::cases() as $dialect) {
            self::assertSame('INSERT INTO t VALUES (?)', CallDetails::sql($rows, $dialect)->name);
            self::assertSame('SELECT ?', CallDetails::sql($quotes, $dialect)->name);
            self::assertSame('SELECT ?', CallDetails::sql("SELECT '\xFC\0secret", $dialect)->name);
        }
    }

    public function testAUrlIsNamedWithoutItsCredentials(): void
    {
        $details = CallDetails::http('get', 'HTTPS://ann:p@ss@[::1]:8443/users/7?token=a@b');

        self::assertSame(['GET /users/:id', '[::1]:8443'], [$details->name, $details->target]);
    }
}
