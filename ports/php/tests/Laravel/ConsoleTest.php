<?php

declare(strict_types=1);

namespace Wide\Tests\Laravel;

use Illuminate\Support\Facades\Artisan;
use Illuminate\Support\Facades\DB;
use Illuminate\Support\Facades\Route;
use PHPUnit\Framework\Attributes\DataProvider;
use Wide\Laravel\Facades\WideEvent;
use Wide\Tests\Support\LaravelApp;

final class ConsoleTest extends LaravelTestCase
{
    private const JOBS = 'create table jobs (id integer primary key, queue, payload, attempts, reserved_at,'
        . ' available_at, created_at)';

    public function testEachJobOfAWorkerHasItsOwnEventAndTheIdOfItsRequest(): void
    {
        $this->boot();
        DB::statement(self::JOBS);
        Route::get('/{order}', static function (string $order): void {
            dispatch(new SendReceipt($order));
        });
        $this->get('/broken', ['HTTP_X_REQUEST_ID' => 'req-1']);
        $this->get('/fine', ['HTTP_X_REQUEST_ID' => 'req-2']);
        dispatch(new SendReceipt('alone'));
        Artisan::call('queue:work', ['--stop-when-empty' => true, '--sleep' => 0, '--memory' => 1024]);

        self::assertCount(5, $this->events());
        [, , $broken, $fine, $alone] = $this->events();
        self::assertHolds([
            'request_id' => 'req-1',
            'operation' => SendReceipt::class,
            'job.queue' => 'default',
            'job.attempt' => 1,
            'outcome' => 'error',
            'error.message' => 'no mail server',
            'logs' => null,
        ], $broken);
        self::assertHolds(['request_id' => 'req-2', 'outcome' => 'ok', 'orders' => ['fine' => true]], $fine);
        self::assertMatchesRegularExpression('/^[0-9a-f-]{36}$/', $alone['request_id']);
        self::assertNull(WideEvent::requestId());
    }

    public function testASynchronousJobHandsTheRequestItsEventBack(): void
    {
        $this->boot();
        Route::get('/', static function (): void {
            dispatch(new SendReceipt('fine'))->onConnection('sync');
            WideEvent::set('after', true);
        });
        $this->get('/');
        [$job, $request] = $this->events();

        self::assertHolds(['request_id' => $request['request_id'], 'orders.fine' => true, 'after' => null], $job);
        self::assertHolds(['orders' => null, 'after' => true], $request);
    }

    public function testAJobThatTimesOutIsWrittenBeforeTheWorkerIsKilled(): void
    {
        $status = $this->artisan(
            'DB::statement("' . self::JOBS . '"); dispatch(new ' . SendReceipt::class . '("endless"));',
            ['queue:work', '--timeout=1', '--stop-when-empty'],
        );

        self::assertSame(-SIGKILL, $status);
        self::assertHolds(['outcome' => 'interrupted', 'orders.endless' => true], $this->events()[0]);
    }

    public static function commands(): iterable
    {
        yield 'success' => ['return 0;', 0, ['outcome' => 'ok', 'command.exit_code' => 0]];
        yield 'a status' => ['return 3;', 3, ['outcome' => 'error', 'command.exit_code' => 3]];
        yield 'a throw' => ['throw new Exception("bad row");', 1, ['error.message' => 'bad row', 'logs' => null]];
        yield 'exit' => ['exit(4);', 4, ['outcome' => 'interrupted']];
        yield 'a signal' => ['posix_kill(getmypid(), SIGTERM); sleep(5);', -SIGTERM, ['outcome' => 'interrupted']];
        yield 'no memory' => [
            'ini_set("memory_limit", "64M"); for (;;) $rows[] = str_repeat("x", 1000);',
            255,
            ['outcome' => 'interrupted', 'level' => 'fatal', 'error.name' => 'FatalError'],
        ];
    }

    #[DataProvider('commands')]
    public function testACommandHasOneEvent(string $code, int $status, array $members): void
    {
        $command = "Artisan::command('import', function () { Log::wideEvent('rows', 7); $code });";

        self::assertSame($status, $this->artisan($command, ['import']));
        self::assertCount(1, $this->events());
        self::assertHolds(['operation' => 'import', 'rows' => 7] + $members, $this->events()[0]);
    }

    public function testTheConfigIsPublishedAndCanBeCached(): void
    {
        $this->boot();
        unlink("$this->folder/config/wide.php");
        Artisan::call('vendor:publish', ['--tag' => 'wide-config']);
        $config = require "$this->folder/config/wide.php";

        self::assertFileEquals(__DIR__ . '/../../config/wide.php', "$this->folder/config/wide.php");
        self::assertSame($config, eval('return ' . var_export($config, true) . ';'));
    }

    /** Does what the `artisan` script does, in a process of its own. */
    private function artisan(string $setUp, array $arguments): int
    {
        LaravelApp::install($this->folder, []);
        $argv = var_export(['artisan', ...$arguments], true);

        return self::wait($this->start('
            use Illuminate\Support\Facades\{Artisan, DB, Log};
            $kernel = ' . LaravelApp::class . '::make(getcwd())->make(Illuminate\Contracts\Console\Kernel::class);
            $kernel->bootstrap();' . $setUp . '
            $input = new Symfony\Component\Console\Input\ArgvInput(' . $argv . ');
            $status = $kernel->handle($input, new Symfony\Component\Console\Output\ConsoleOutput());
            $kernel->terminate($input, $status);
            exit($status);'));
    }
}
