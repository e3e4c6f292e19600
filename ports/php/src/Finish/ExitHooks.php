<?php

declare(strict_types=1);

namespace Wide\Finish;

use Closure;
use WeakMap;
use Wide\Accumulate\Runtime;
use Wide\Network\Outbox;

/**
 * Writes the open events when the script exits, dies or is told to stop (SPEC 7.5).
 *
 * @internal
 */
final class ExitHooks
{
    /** Room to write the events of a script that ran out of memory. */
    private const SPARE_BYTES = 32 * 1024 * 1024;

    /** How long a script that was told to stop waits for a full pipe. */
    private const PATIENCE_SECONDS = 2;

    private static ?self $installed = null;

    /** Freed first, so that there is the memory to ask for more. */
    private ?string $reserve;

    private ?Closure $signalHandler = null;
    private bool $hadAsyncSignals = false;
    private ?float $deadline = null;

    /** @var WeakMap<Runtime, true> The instances that want the signals. */
    private WeakMap $users;

    private function __construct()
    {
        $this->reserve = str_repeat(' ', 32 * 1024);
        register_shutdown_function($this->onShutdown(...));
        $this->users = new WeakMap();
    }

    /** The last chance, when another shutdown function has called `exit` and so skipped ours. */
    public function __destruct()
    {
        $this->writeOpenEvents();
        if (class_exists(Outbox::class, autoload: false)) {
            Outbox::sendAll();
        }
    }

    public static function install(Runtime $user): void
    {
        $hooks = self::$installed ??= new self();
        $hooks->users[$user] = true;
        if ($hooks->signalHandler === null && \function_exists('pcntl_signal') && \function_exists('posix_kill')) {
            $hooks->listenForSignals();
        }
    }

    /** Leaves the signals as they were found, unless another instance wants them. */
    public static function release(Runtime $user): void
    {
        $hooks = self::$installed;
        $hooks?->users->offsetUnset($user);
        if ($hooks?->signalHandler === null || count($hooks->users) > 0) {
            return;
        }
        foreach ($hooks->ownSignals() as $signal) {
            pcntl_signal($signal, SIG_DFL);
        }
        $hooks->signalHandler = null;
        // A handler that the application has added since may count on them.
        if (array_filter(array_map(pcntl_signal_get_handler(...), range(1, 31)), is_callable(...)) === []) {
            pcntl_async_signals($hooks->hadAsyncSignals);
        }
    }

    /** Lets SIGTERM and SIGINT end the script at once while `$fn` runs. */
    public static function withoutSignalHandlers(Closure $fn): void
    {
        $signals = self::$installed?->ownSignals() ?? [];
        foreach ($signals as $signal) {
            pcntl_signal($signal, SIG_DFL);
        }
        try {
            $fn();
        } finally {
            foreach ($signals as $signal) {
                pcntl_signal($signal, self::$installed->signalHandler, false);
            }
        }
    }

    /** How long a write may still wait, once the script has been told to stop. */
    public static function secondsLeft(): ?float
    {
        $deadline = self::$installed?->deadline;

        return $deadline === null ? null : max($deadline - hrtime(true) / 1e9, 0.0);
    }

    /** Lets a script that ran out of memory go on for long enough to write its events. */
    public static function makeRoom(): void
    {
        if (self::$installed === null) {
            return;
        }
        self::$installed->reserve = null;
        if (str_starts_with(error_get_last()['message'] ?? '', 'Allowed memory size')) {
            ini_set('memory_limit', (string) (memory_get_usage(true) + self::SPARE_BYTES));
        }
    }

    private function onShutdown(): void
    {
        $error = FatalError::last();
        if ($error === null) {
            // After the application's own shutdown functions, which may still write or emit.
            register_shutdown_function($this->writeOpenEvents(...));
        } else {
            $this->writeOpenEvents($error);
        }
    }

    private function writeOpenEvents(?FatalError $error = null, bool $sendsResponse = true): void
    {
        foreach (OpenEvents::$loggers as $logger) {
            if (!$logger->runtime->hasExitHooks || !$logger->isOpen()) {
                continue;
            }
            if ($error !== null) {
                // A framework that has seen the same error has described it better.
                $described = $logger->request?->endsWork ? $logger->request->thrown : null;
                $logger->record('fatal', $described ?? $error, endsWork: true);
            }
            if ($logger->request !== null && ($sendsResponse || headers_sent())) {
                $logger->request->sentStatus = http_response_code() ?: $logger->request->sentStatus;
            }
            $logger->finish($logger->request !== null && connection_aborted() ? 'aborted' : 'interrupted');
        }
    }

    private function listenForSignals(): void
    {
        $this->signalHandler = $this->onSignal(...);
        $this->hadAsyncSignals = pcntl_async_signals();
        // The built-in server has a handler for SIGINT that pcntl cannot see.
        foreach (PHP_SAPI === 'cli' ? [SIGTERM, SIGINT] : [SIGTERM] as $signal) {
            if (pcntl_signal_get_handler($signal) === SIG_DFL) {
                pcntl_signal($signal, $this->signalHandler, false);
                pcntl_async_signals(true);
            }
        }
    }

    /** @return array<int> The signals that still have our handler. */
    private function ownSignals(): array
    {
        $isOwn = fn (int $signal): bool => pcntl_signal_get_handler($signal) === $this->signalHandler;

        return $this->signalHandler === null ? [] : array_filter([SIGTERM, SIGINT], $isOwn);
    }

    private function onSignal(int $signal): void
    {
        // An application that has taken the signal over keeps control, also if it passes the signal on to us.
        if (pcntl_signal_get_handler($signal) === $this->signalHandler) {
            pcntl_signal($signal, SIG_DFL);
            $this->deadline = hrtime(true) / 1e9 + self::PATIENCE_SECONDS;
            $this->writeOpenEvents(sendsResponse: false);
            Outbox::sendAll();
            posix_kill(getmypid(), $signal);
        }
    }
}
