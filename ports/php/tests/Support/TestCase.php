<?php

declare(strict_types=1);

namespace Wide\Tests\Support;

use Illuminate\Filesystem\Filesystem;
use PHPUnit\Framework\TestCase as BaseTestCase;
use Throwable;
use Wide\Drains\MemoryDrain;
use Wide\Wide;

/** Gives each test a folder of its own, a drain to look into, and what the library reported. */
abstract class TestCase extends BaseTestCase
{
    protected string $folder;
    protected MemoryDrain $memory;

    protected function setUp(): void
    {
        mkdir($this->folder = sys_get_temp_dir() . '/wide-test-' . bin2hex(random_bytes(8)));
        ini_set('error_log', "$this->folder/warnings");
        $this->memory = new MemoryDrain();
    }

    protected function tearDown(): void
    {
        ini_restore('error_log');
        (new Filesystem())->deleteDirectory($this->folder);
    }

    protected function wide(array $options = []): Wide
    {
        return new Wide($options + ['service' => 'test', 'drains' => [$this->memory], 'exit_hooks' => false]);
    }

    protected function warnings(): array
    {
        return is_file("$this->folder/warnings") ? file("$this->folder/warnings") : [];
    }

    protected static function eventsIn(string $file): array
    {
        $decode = static fn (string $line): array => json_decode($line, true, flags: JSON_THROW_ON_ERROR);

        return is_file($file) ? array_map($decode, file($file)) : [];
    }

    /** Judges the values at dotted paths. Null says that nothing stands there. */
    protected static function assertHolds(array $expected, array $event): void
    {
        $actual = array_map(static fn (string $path) => data_get($event, $path), array_keys($expected));
        self::assertSame($expected, array_combine(array_keys($expected), $actual), json_encode($event));
    }

    /** Each step of an event as `2 × db name`, with a `!` for each failure and a `…` for each open call. */
    protected static function stepsIn(array $event): array
    {
        $spell = static fn (array $step): string => "{$step['count']} × {$step['kind']} {$step['name']}"
            . str_repeat('!', $step['errors'] ?? 0) . str_repeat('…', $step['unfinished'] ?? 0);

        return array_map($spell, $event['calls']['steps'] ?? []);
    }

    protected static function thrownBy(callable $fn): Throwable
    {
        try {
            $fn();
        } catch (Throwable $error) {
            return $error;
        }
        self::fail('Nothing was thrown');
    }

    /** Starts PHP on some code, after the autoloader. Its output goes to `$pipes`, or the files `out` and `err`. */
    protected function start(string $code, ?array &$pipes = null)
    {
        $script = tempnam($this->folder, 'script');
        $autoloader = var_export(__DIR__ . '/../autoload.php', true);
        file_put_contents($script, "<?php require $autoloader; $code");
        $files = func_num_args() > 1
            ? [1 => ['pipe', 'w'], 2 => ['pipe', 'w']]
            : [1 => ['file', "$this->folder/out", 'a'], 2 => ['file', "$this->folder/err", 'a']];

        return proc_open([PHP_BINARY, '-d', 'display_errors=stderr', $script], $files, $pipes, $this->folder);
    }

    /** Gives the exit status, or the signal's number below zero. */
    protected static function wait($process): int
    {
        while (($status = proc_get_status($process))['running']) {
            usleep(2000);
        }

        return $status['signaled'] ? -$status['termsig'] : $status['exitcode'];
    }
}
