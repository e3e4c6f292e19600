<?php

declare(strict_types=1);

namespace Wide\Tests\Monolog;

use Monolog\Handler\TestHandler;
use Monolog\Logger;
use RuntimeException;
use Wide\Drains\PsrLoggerDrain;
use Wide\Monolog\WideHandler;
use Wide\Tests\Support\TestCase;

final class WideHandlerTest extends TestCase
{
    public function testCallsFoldIntoTheCurrentEvent(): void
    {
        $monolog = new Logger('app', [new WideHandler($wide = $this->wide())]);
        $wide->withLogger('import', static function () use ($monolog): void {
            $monolog->debug('below the threshold');
            $monolog->notice('Read {rows} rows with {password}', ['rows' => 3, 'password' => 'hunter2']);
            $monolog->critical('Import failed', ['exception' => new RuntimeException('disk full'), 'file' => 'a.csv']);
        });

        self::assertCount(1, $this->memory->events);
        self::assertHolds([
            'level' => 'fatal',
            'outcome' => 'error',
            'error.message' => 'disk full',
            'logs.*.message' => ['Read 3 rows with {password}', 'Import failed'],
            'logs.*.fields' => [['rows' => 3, 'password' => '[REDACTED]'], ['file' => 'a.csv']],
        ], $this->memory->events[0]);
    }

    public function testOutsideAnyEventEachCallIsItsOwn(): void
    {
        (new Logger('app', [new WideHandler($this->wide())]))
            ->error('Import failed', ['exception' => new RuntimeException('disk full')]);

        self::assertHolds(
            ['level' => 'error', 'message' => 'Import failed', 'error.message' => 'disk full', 'late' => null],
            $this->memory->events[0],
        );
    }

    public function testOneLoggerCanBothFoldAndEmit(): void
    {
        $monolog = new Logger('app', [$file = new TestHandler()]);
        $wide = $this->wide(['drains' => [new PsrLoggerDrain($monolog, asContext: true)]]);
        $monolog->pushHandler(new WideHandler($wide, bubble: false));
        $wide->withLogger('import', static fn () => $monolog->info('started'));

        self::assertCount(1, $file->getRecords());
        self::assertHolds(['logs.0.message' => 'started'], $file->getRecords()[0]->context);
    }
}
