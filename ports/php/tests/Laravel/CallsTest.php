<?php

declare(strict_types=1);

namespace Wide\Tests\Laravel;

use Illuminate\Cache\Events\RetrievingKey;
use Illuminate\Database\QueryException;
use Illuminate\Support\Facades\Artisan;
use Illuminate\Support\Facades\Cache;
use Illuminate\Support\Facades\DB;
use Illuminate\Support\Facades\Http;
use Illuminate\Support\Facades\Route;
use PHPUnit\Framework\Attributes\Group;
use RuntimeException;
use Wide\Config\InvalidOption;
use Wide\Tests\Support\Servers;

final class CallsTest extends LaravelTestCase
{
    public function testNothingIsRecordedOrSentUntilItIsAskedFor(): void
    {
        $sent = null;
        $event = $this->eventOf(static function () use (&$sent): void {
            DB::select('select 1');
            $sent = Http::get('http://' . Servers::backend())->json();
        }, []);

        self::assertHolds(['db.queries' => 1, 'calls' => null, 'trace_id' => null], $event);
        self::assertArrayNotHasKey('x-request-id', $sent);
    }

    public function testTheVariableTurnsItOnAndATypoIsRefused(): void
    {
        try {
            $_ENV['WIDE_CALLS'] = '1';
            self::assertHolds(['calls.db.count' => 1], $this->eventOf(static fn () => DB::select('select 1'), []));
            $_ENV['WIDE_CALLS'] = 'ture';
            self::assertInstanceOf(InvalidOption::class, self::thrownBy($this->boot(...)));
        } finally {
            unset($_ENV['WIDE_CALLS']);
        }
    }

    public function testQueriesShowTheirRepeatsAndTheOneThatEndedTheRequest(): void
    {
        $event = $this->eventOf(static function (): void {
            foreach ([[1], [1, 2], [1, 2, 3]] as $ids) {
                DB::connection('pgsql')->table('pg_class')->whereIn('oid', $ids)->count();
                DB::reconnect('pgsql');
            }
            DB::connection('pgsql')->statement('set statement_timeout = 60');
            DB::connection('pgsql')->select('select pg_sleep(5)');
        });

        self::assertSame([
            '3 × db select count(*) as aggregate from pg_class where oid in (?)',
            '1 × db set statement_timeout = ?',
            '1 × db select pg_sleep(?)!',
        ], str_replace('"', '', self::stepsIn($event)));
        self::assertHolds(['calls.error_step.name' => 'select pg_sleep(?)'], $event);
        self::assertHolds(['calls.error_step.target' => 'postgres'], $event);
        self::assertGreaterThanOrEqual(60, $event['calls']['steps'][2]['ms']);
        self::assertEqualsWithDelta($event['calls']['db']['ms'], $event['calls']['waited_ms'], 0.02);
    }

    public function testAFailureThatIsCaughtIsCountedAndIsNotChargedWithWhatFollows(): void
    {
        $event = $this->eventOf(static function (): void {
            self::assertInstanceOf(QueryException::class, self::thrownBy(fn () => DB::select('select * from nope')));
            usleep(20_000);
            DB::select('select 1');
            DB::pretend(static fn () => DB::select('select 2, 3'));

            throw new RuntimeException('something else');
        });

        self::assertSame(['1 × db select * from nope!', '1 × db select ?'], self::stepsIn($event));
        self::assertHolds(['error.message' => 'something else', 'calls.error_step' => null], $event);
        self::assertSame($event['calls']['steps'][1]['ms'], $event['calls']['waited_ms']);
    }

    /** The latest PHP's build has no driver for MySQL. */
    #[Group('oldest')]
    public function testMysqlsStringsAreReadAsItsOwn(): void
    {
        $event = $this->eventOf(static fn () => DB::connection('mysql')->select('select "ann" as `name`'));

        self::assertSame(['1 × db select ? as `name`'], self::stepsIn($event));
    }

    public function testTheCacheCountsHitsAndMissesAndShowsNoKey(): void
    {
        $event = $this->eventOf(static function (): void {
            [$cache, $key] = [Cache::store('redis'), uniqid('secret')];
            $cache->remember($key, 60, static fn () => 'tea');
            $cache->many([$key, "$key-2" => 'default', "$key-3"]);
            $cache->forget($key);
        });

        $steps = class_exists(RetrievingKey::class)
            ? ['1 × cache get', '1 × cache put', '1 × cache many', '1 × cache forget']
            : ['4 × cache get', '1 × cache put', '1 × cache forget'];
        self::assertSame($steps, self::stepsIn($event));
        self::assertHolds(['calls.cache.hits' => 1, 'calls.cache.misses' => 3], $event);
        self::assertStringNotContainsString('secret', json_encode($event));
    }

    public function testTheHttpClientCarriesTheTraceAndShowsItsFailure(): void
    {
        $sent = null;
        $event = $this->eventOf(static function () use (&$sent): void {
            $sent = Http::post('http://' . Servers::backend() . '/charges/7')->json();
            Http::pool(static fn ($pool) => [$pool->get('http://' . Servers::backend() . '/rates?status=502')]);
            Http::get('http://' . Servers::closed() . '/pay');
        });

        self::assertSame(
            ['1 × http POST /charges/:id', '1 × http GET /rates!', '1 × http GET /pay!'],
            self::stepsIn($event),
        );
        self::assertHolds(['calls.error_step.name' => 'GET /pay'], $event);
        self::assertSame("00-{$event['trace_id']}-{$event['span_id']}-01", $sent['traceparent']);
    }

    public function testAQueuedJobIsACallAndThenAChildOfTheRequest(): void
    {
        $queue = uniqid();
        $request = $this->eventOf(static function () use ($queue): void {
            dispatch(new SendReceipt('fine'))->onConnection('redis')->onQueue($queue);
        });
        Artisan::call('queue:work', ['connection' => 'redis', '--queue' => $queue, '--once' => true]);

        self::assertSame(['1 × queue dispatch ' . SendReceipt::class], self::stepsIn($request));
        self::assertHolds([
            'operation' => SendReceipt::class,
            'request_id' => $request['request_id'],
            'trace_id' => $request['trace_id'],
            'parent_span_id' => $request['span_id'],
        ], $this->events()[1]);
    }

    public function testAJobThatCannotBeQueuedIsTheErrorStep(): void
    {
        $event = $this->eventOf(static fn () => app('queue')->push(new SendReceipt('there is no table of jobs')));

        self::assertHolds(['calls.queue.errors' => 1, 'calls.db.errors' => 1, 'calls.error_step.kind' => 'db'], $event);
    }

    private function eventOf(callable $handler, array $config = ['calls' => true]): array
    {
        $this->boot($config);
        $server = static fn (string $name): array => ['host' => '127.0.0.1', 'port' => Servers::portOf($name)];
        config([
            'database.connections.pgsql' => ['driver' => 'pgsql', 'database' => 'postgres', 'username' => 'shop']
                + $server('POSTGRES'),
            'database.connections.mysql' => ['driver' => 'mysql', 'database' => 'mysql', 'username' => 'root']
                + $server('MYSQL'),
            'database.redis' => ['client' => 'predis', 'default' => $server('VALKEY')],
            'cache.stores.redis' => ['driver' => 'redis'],
            'queue.connections.redis' => ['driver' => 'redis', 'queue' => 'default'],
        ]);
        Route::get('/', static function () use ($handler): void {
            $handler();
        });
        $this->get('/');

        return $this->events()[0];
    }
}
