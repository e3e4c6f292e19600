<?php

declare(strict_types=1);

namespace Wide\Tests\Accumulate;

use ArrayObject;
use Carbon\Carbon;
use GuzzleHttp\Psr7\Uri;
use GuzzleHttp\Psr7\Utils;
use JsonSerializable;
use PDO;
use PDOException;
use PHPUnit\Framework\Attributes\DataProvider;
use RuntimeException;
use SplStack;
use stdClass;
use Wide\Accumulate\State;
use Wide\Tests\Support\Plan;
use Wide\Tests\Support\TestCase;

final class SnapshotTest extends TestCase
{
    public static function values(): iterable
    {
        yield 'an empty array' => [[], '[]'];
        yield 'an empty object' => [new stdClass(), '{}'];
        yield 'a list with a gap' => [[1 => 'a'], '{"1":"a"}'];
        yield 'nothing but a closure' => [['fn' => static fn () => 1], '{}'];
        yield 'the byte 0xFC' => ["M\xFCller", '"M�ller"'];
        yield 'maximal subparts' => ["\xF0\x9F\x98|\xED\xA0\x80|\xC0\xAF|\xE2\x82é😀", '"�|���|��|�é😀"'];
        yield 'broken names' => [["a\xFC" => 1, "a\xFD" => 2], '{"a�":1,"a�#2":2}'];
        yield 'a name that starts with NUL' => [["\0a" => 1], '{"\u0000a":1}'];
        yield 'small floats' => [[1.0, 1e-5, 1e-7, '1.0e+3'], '[1,0.00001,1e-7,"1.0e+3"]'];
        yield 'large floats' => [[1e17, 1e21], '[100000000000000000,1e+21]'];
        yield 'the least integer' => [PHP_INT_MIN, '"-9223372036854775808"'];
        yield 'enums' => [[Plan::Pro, State::Open], '["pro","Open"]'];
        yield 'Carbon' => [new Carbon('2026-03-03 11:23:45.6129+01:00'), '"2026-03-03T10:23:45.612Z"'];
        yield 'a Stringable' => [new Uri('https://example.com/a'), '"https://example.com/a"'];
        yield 'a resource' => [STDERR, '"[resource (stream)]"'];
        yield 'collections' => [[new ArrayObject(['a' => 1]), new SplStack(), collect([1])], '[{"a":1},[],[1]]'];
        yield 'properties' => [new class {
            public int $shown = 1;
            public int $neverSet;
            private int $hidden = 2;
        }, '{"shown":1}'];
        yield 'a __toString that throws' => [new class {
            public function __toString(): string
            {
                throw new RuntimeException();
            }
        }, '"[Unreadable]"'];
        yield 'a JSON form without end' => [new class implements JsonSerializable {
            public function jsonSerialize(): mixed
            {
                return new self();
            }
        }, '"[Truncated]"'];
    }

    #[DataProvider('values')]
    public function testConverts(mixed $value, string $json): void
    {
        $wide = $this->wide(['drains' => [static function (string $line) use (&$written): void {
            $written = $line;
        }]]);
        $wide->log()->info(['v' => $value, 'end' => 1]);

        self::assertStringContainsString("\"v\":$json,\"end\":1", $written);
    }

    public function testReferencesAreCutAndTheOriginalIsUnchanged(): void
    {
        $items = 1;
        $cart = ['items' => &$items, 'password' => 'hunter2'];
        $log = $this->wide()->createLogger(['cart' => $cart]);
        $log->set(['again' => $cart]);
        $log->increment('again.items');
        self::assertSame(1, $items);
        $items = 9;
        $log->emit();

        self::assertHolds(['cart.items' => 1, 'again.items' => 2], $this->memory->events[0]);
        self::assertSame('hunter2', $cart['password']);
    }

    public function testAnArrayThatContainsItself(): void
    {
        $node = ['a' => 1];
        $node['self'] = &$node;
        $log = $this->wide()->createLogger(['node' => $node]);
        $log->error($node);
        $log->error($node);
        $log->emit();

        self::assertHolds(['node.self.self' => '[Circular]', 'logs' => null], $this->memory->events[0]);
    }

    public function testGeneratorsAndStreamsAreNotUsedUp(): void
    {
        $rows = (static fn () => yield 1)();
        $body = Utils::streamFor('hello');
        $this->wide()->log()->info(['rows' => $rows, 'body' => $body]);

        self::assertHolds(['rows' => '[Generator]', 'body' => '[5 bytes]'], $this->memory->events[0]);
        self::assertSame([[1], 'hello'], [iterator_to_array($rows), $body->getContents()]);
    }

    public function testAStackHoldsNoArguments(): void
    {
        $logIn = static fn (string $password): RuntimeException => new RuntimeException('refused', 7);
        $error = $logIn('hunter2');
        $this->wide()->log()->error($error);

        self::assertStringContainsString('hunter2', $error->getTraceAsString());
        self::assertHolds(['error.name' => 'RuntimeException', 'error.code' => '7'], $this->memory->events[0]);
        self::assertStringContainsString(__FILE__, $this->memory->events[0]['error']['stack']);
        self::assertStringNotContainsString('hunter2', json_encode($this->memory->events));
    }

    public function testADatabaseErrorKeepsItsDetails(): void
    {
        try {
            (new PDO('sqlite::memory:'))->query('select * from missing');
        } catch (PDOException $error) {
            $this->wide()->log()->error($error);
        }

        self::assertHolds(['error.code' => 'HY000', 'error.internal.errorInfo.1' => 1], $this->memory->events[0]);
    }

    public function testAValueThatRepeatsItsPartsIsBounded(): void
    {
        for ($value = ['x'], $level = 0; $level < 14; $level++) {
            $value = array_fill(0, 20, $value);
        }
        $log = $this->wide()->createLogger(['huge' => $value]);
        $log->set('after', 'kept');
        $log->emit();

        self::assertHolds(['outcome' => 'ok', 'after' => 'kept'], $this->memory->events[0]);
        self::assertNotEmpty($this->memory->events[0]['truncated']);
    }

    public function testAnOpenEventsMemoryIsBounded(): void
    {
        $log = $this->wide()->createLogger();
        $before = memory_get_usage();
        for ($index = 0; $index < 5000; $index++) {
            $log->set("part_$index", str_repeat(' ', 20_000) . $index);
        }

        self::assertLessThan(20_000_000, memory_get_usage() - $before);
        $log->emit();
        self::assertContains('.', $this->memory->events[0]['truncated']);
    }

    public function testAnyArgumentIsTaken(): void
    {
        $log = $this->wide()->createLogger('text');
        $log->info(null, 7);
        $log->warn(['a' => 1]);
        $log->increment('count', 'many');
        $log->addTiming('odd', NAN);
        $log->setLevel('gold');
        $log->audit(['outcome' => 'maybe', 'ip' => 1]);
        $log->emit();

        self::assertHolds([
            'level' => 'warn',
            'value' => 'text',
            'logs.0.message' => 'null',
            'logs.0.fields.value' => 7,
            'logs.1.fields.a' => 1,
            'count' => null,
            'audit.0.action' => 'unknown',
            'audit.0.outcome' => 'failure',
            'audit.0.fields' => ['outcome' => 'maybe', 'ip' => 1],
        ], $this->memory->events[0]);
    }

    public function testNumbersDoNotFollowTheIniFile(): void
    {
        ini_set('serialize_precision', '17');
        $this->wide(['drains' => [static fn (string $line) => print $line]])->log()->info(['n' => 0.1]);

        self::assertSame('17', ini_set('serialize_precision', '-1'));
        $this->expectOutputRegex('/"n":0.1}/');
    }
}
