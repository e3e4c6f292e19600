<?php

declare(strict_types=1);

namespace Wide\Network;

use Closure;
use Throwable;
use Wide\Drains\Drain;
use Wide\Level;
use Wide\Warnings;

/**
 * Holds a network drain's events until the response has gone. PHP has no background to send them in, so the script
 * sends them itself: at its end, when it is asked to, or when it holds too many.
 *
 * @internal
 */
final class Outbox
{
    private const MOST_EVENTS = 1000;
    private const MOST_BYTES = 4_000_000;

    /** A command that runs for long has no response to wait for, and sends this often. */
    private const COMMAND_INTERVAL_SECONDS = 5;

    /** After a failure, a worker gathers events for this long, so that a dead endpoint does not slow each job. */
    private const PAUSE_SECONDS = 10;

    /** @var array<int, self> Those that hold events, which are thereby kept alive until the script's end. */
    private static array $waiting = [];

    private static bool $isEndScheduled = false;

    public int $dropped = 0;
    public readonly Warnings $warnings;

    /** @var list<string> */
    private array $lines = [];

    private int $bytes = 0;
    private int|false $processId = false;
    private float $oldestAt = 0.0;
    private float $pausedUntil = 0.0;

    /**
     * @param Closure(list<string>, self): void $send Calls `refuse()` for the lines that did not arrive.
     * @param Drain|null $fallback Takes those.
     */
    public function __construct(private readonly Closure $send, private readonly ?Drain $fallback)
    {
        $this->warnings = new Warnings();
    }

    /** The last chance, when a shutdown function has called `exit` and so skipped ours. */
    public function __destruct()
    {
        $this->send();
    }

    /** Sends all that any drain holds, because the process is about to end. */
    public static function sendAll(): void
    {
        foreach (self::$waiting as $outbox) {
            $outbox->send();
        }
    }

    public function add(string $line): void
    {
        $this->forgetInherited();
        if ($this->lines === []) {
            $this->oldestAt = self::now();
            self::$waiting[spl_object_id($this)] = $this;
            self::scheduleEnd();
        }
        $this->lines[] = $line;
        $this->bytes += strlen($line);
        if (count($this->lines) >= self::MOST_EVENTS || $this->bytes >= self::MOST_BYTES) {
            $this->send();
        } elseif (PHP_SAPI === 'cli' && self::now() - $this->oldestAt >= self::COMMAND_INTERVAL_SECONDS) {
            $this->flush();
        }
    }

    public function flush(): void
    {
        if (self::now() >= $this->pausedUntil) {
            $this->send();
        }
    }

    /**
     * Gives up on these lines.
     *
     * @param list<string> $lines
     */
    public function refuse(array $lines, string $problem, ?Throwable $cause = null): void
    {
        $this->pausedUntil = self::now() + self::PAUSE_SECONDS;
        $fate = $this->fallback === null ? 'are dropped' : 'go to the fallback';
        $this->warnings->report("Events $fate, because $problem", $cause);
        foreach ($lines as $line) {
            try {
                $this->fallback === null ? $this->dropped++ : $this->fallback->write($line, self::levelOf($line));
            } catch (Throwable $error) {
                $this->dropped++;
                $this->warnings->report('The fallback is dropping events', $error);
            }
        }
    }

    private function send(): void
    {
        $this->forgetInherited();
        [$lines, $this->lines, $this->bytes] = [$this->lines, [], 0];
        unset(self::$waiting[spl_object_id($this)]);
        try {
            if ($lines !== []) {
                ($this->send)($lines, $this);
            }
        } catch (Throwable $error) {
            $this->refuse($lines, 'they could not be sent', $error);
        }
    }

    /** The child of a `pcntl_fork()` starts with its parent's events, which are the parent's to send. */
    private function forgetInherited(): void
    {
        if ($this->processId !== getmypid()) {
            [$this->processId, $this->lines, $this->bytes] = [getmypid(), [], 0];
        }
    }

    private static function scheduleEnd(): void
    {
        if (!self::$isEndScheduled) {
            self::$isEndScheduled = true;
            // Behind all the shutdown functions that there are by then, which may still answer or log.
            register_shutdown_function(static fn () => register_shutdown_function(self::atEnd(...)));
        }
    }

    private static function atEnd(): void
    {
        self::$isEndScheduled = false;
        if (self::$waiting === []) {
            return;
        }
        // Its lock would keep the client's next request waiting.
        if (function_exists('session_status') && session_status() === PHP_SESSION_ACTIVE) {
            session_write_close();
        }
        if (function_exists('fastcgi_finish_request')) {
            fastcgi_finish_request();
        }
        self::sendAll();
    }

    private static function levelOf(string $line): Level
    {
        return Level::from(json_decode($line, true)['level']);
    }

    private static function now(): float
    {
        return hrtime(true) / 1e9;
    }
}
