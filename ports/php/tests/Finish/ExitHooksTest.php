<?php

declare(strict_types=1);

namespace Wide\Tests\Finish;

use PHPUnit\Framework\Attributes\DataProvider;
use Wide\Tests\Support\TestCase;

final class ExitHooksTest extends TestCase
{
    public static function endings(): iterable
    {
        yield 'exit' => ['exit(3);', 3, null];
        yield 'exit in a shutdown function' => ['register_shutdown_function(fn () => exit(4)); exit;', 4, null];
        yield 'SIGTERM' => ['posix_kill(getmypid(), SIGTERM); sleep(5);', -15, null];
        yield 'SIGINT' => ['posix_kill(getmypid(), SIGINT); sleep(5);', -2, null];
        yield 'a fatal error' => ['eval("class A { abstract function b(); }");', 255, 'Class A'];
        yield 'no memory' => [
            'ini_set("memory_limit", "16M"); for ($a = null;;) { $a = [$a === null ? 1 : 2]; $b[] = $a; }',
            255,
            'Allowed memory size',
        ];
        yield 'no time' => ['set_time_limit(1); for (;;);', 255, 'Maximum execution time'];
    }

    #[DataProvider('endings')]
    public function testAnOpenEventIsWrittenAndTheEndIsUnchanged(string $code, int $status, ?string $message): void
    {
        $process = $this->start("Wide\\withLogger('import', function (\$log) { \$log->set('rows', 7); $code });");

        self::assertSame($status, self::wait($process));
        self::assertCount(1, $events = self::eventsIn("$this->folder/out"));
        self::assertHolds(['outcome' => 'interrupted', 'level' => $message ? 'fatal' : 'warn'], $events[0]);
        self::assertSame(7, $events[0]['rows']);
        self::assertSame($message ?? '', substr($events[0]['error']['message'] ?? '', 0, strlen($message ?? 'any')));
    }

    public function testAnUncaughtExceptionShowsNoArguments(): void
    {
        self::wait($this->start('function logIn($password) { throw new Exception("refused"); }
            Wide\createLogger(); logIn("hunter2");'));
        [$event] = self::eventsIn("$this->folder/out");

        self::assertStringContainsString('refused', $event['error']['message']);
        self::assertStringNotContainsString('hunter2', json_encode($event));
    }

    public function testTheApplicationsOwnHandlersKeepControl(): void
    {
        $process = $this->start('$log = Wide\createLogger();
            $ours = pcntl_signal_get_handler(SIGTERM);
            pcntl_signal(SIGTERM, function ($signal) use ($ours, $log) { $ours($signal); $log->set("told", true); });
            register_shutdown_function(fn () => $log->emit());
            posix_kill(getmypid(), SIGTERM);');

        self::assertSame(0, self::wait($process));
        self::assertHolds(['outcome' => 'ok', 'told' => true], self::eventsIn("$this->folder/out")[0]);
    }

    public function testTheHooksCanBeTurnedOff(): void
    {
        $process = $this->start('Wide\initLogger(["exit_hooks" => false]); Wide\createLogger();
            exit(pcntl_signal_get_handler(SIGTERM) === SIG_DFL ? 5 : 1);');

        self::assertSame([5, []], [self::wait($process), self::eventsIn("$this->folder/out")]);
    }

    public function testTurningThemOffLaterLeavesTheSignalsAsTheyWere(): void
    {
        $process = $this->start('$isHooked = fn () => pcntl_signal_get_handler(SIGTERM) !== SIG_DFL;
            Wide\useLog()->info("early");
            $seen = [$isHooked()];
            Wide\initLogger(["exit_hooks" => false]);
            array_push($seen, $isHooked(), pcntl_async_signals());
            Wide\initLogger();
            exit([...$seen, $isHooked()] === [true, false, false, true] ? 5 : 1);');

        self::assertSame(5, self::wait($process));
    }
}
