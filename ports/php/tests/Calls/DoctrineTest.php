<?php

declare(strict_types=1);

namespace Wide\Tests\Calls;

use Doctrine\DBAL\Configuration;
use Doctrine\DBAL\Connection;
use Doctrine\DBAL\DriverManager;
use Doctrine\DBAL\Exception\TableNotFoundException;
use PHPUnit\Framework\Attributes\DataProvider;
use PHPUnit\Framework\Attributes\Group;
use Wide\Doctrine\CallsMiddleware;
use Wide\Tests\Support\Servers;
use Wide\Tests\Support\TestCase;
use Wide\Wide;

final class DoctrineTest extends TestCase
{
    public static function drivers(): iterable
    {
        yield 'SQLite' => ['pdo_sqlite', null];
        yield 'PostgreSQL' => ['pdo_pgsql', 'postgres'];
    }

    #[DataProvider('drivers')]
    public function testStatementsAreCountedOnceAndResultsAndErrorsStay(string $driver, ?string $target): void
    {
        $db = self::connect($driver, $wide = $this->wide());
        $error = self::thrownBy(static fn () => $wide->withLogger('job', static function () use ($db): void {
            $db->transactional(static function () use ($db): void {
                foreach ([1, 2, 3] as $id) {
                    self::assertEquals($id + 1, $db->fetchOne("SELECT ? + 1 WHERE 'ann' <> ''", [$id]));
                }
            });
            $db->fetchOne('SELECT * FROM missing WHERE id = ?', [7]);
        }));
        $db->fetchOne('SELECT 1');

        self::assertInstanceOf(TableNotFoundException::class, $error);
        self::assertCount(1, $events = $this->memory->events);
        self::assertSame([
            '1 × pool connect',
            '1 × db BEGIN',
            '3 × db SELECT ? + ? WHERE ? <> ?',
            '1 × db COMMIT',
            '1 × db SELECT * FROM missing WHERE id = ?!',
        ], self::stepsIn($events[0]));
        self::assertHolds([
            'calls.db.most_repeated' => 3,
            'calls.error_step.name' => 'SELECT * FROM missing WHERE id = ?',
            'calls.error_step.target' => $target,
        ], $events[0]);
    }

    /** The latest PHP's build has no driver for MySQL. */
    #[Group('oldest')]
    public function testMysqlsStringsAreReadAsItsOwn(): void
    {
        $db = self::connect('pdo_mysql', $wide = $this->wide());
        $wide->withLogger('job', static fn () => $db->fetchOne('SELECT SLEEP(0.05), "ann", \'it\\\'s\' # note'));

        self::assertSame('1 × db SELECT SLEEP(?), ?', self::stepsIn($this->memory->events[0])[1]);
        self::assertGreaterThanOrEqual(50, $this->memory->events[0]['calls']['db']['ms']);
    }

    private static function connect(string $driver, Wide $wide): Connection
    {
        $params = match ($driver) {
            'pdo_sqlite' => ['memory' => true],
            'pdo_pgsql' => ['port' => Servers::portOf('POSTGRES'), 'user' => 'shop', 'dbname' => 'postgres'],
            'pdo_mysql' => ['port' => Servers::portOf('MYSQL'), 'user' => 'root'],
        };
        $twice = [new CallsMiddleware(wide: $wide), new CallsMiddleware(wide: $wide)];

        return DriverManager::getConnection(
            $params + ['driver' => $driver, 'host' => '127.0.0.1'],
            (new Configuration())->setMiddlewares($twice),
        );
    }
}
