<?php

declare(strict_types=1);

namespace Wide\Finish;

use Closure;

/**
 * Writes the open events when the script exits, dies or is told to stop (SPEC 7.5).
 *
 * @internal
 */
final class ExitHooks
{
    /** Room to write the events of a script that ran out of memory. */
    private const SPARE_BYTES = 32 * 1024 * 1024;

    private static ?self $installed = null;

    /** Freed first, so that there is the memory to ask for more. */
    private ?string $reserve;

    private ?Closure $signalHandler = null;

    private function __construct()
    {
        $this->reserve = str_repeat(' ', 32 * 1024);
        register_shutdown_function($this->onShutdown(...));
        if (function_exists('pcntl_signal') && function_exists('posix_kill')) {
            $this->listenForSignals();
        }
    }

    /** The last chance, when another shutdown function has called `exit` and so skipped ours. */
    public function __destruct()
    {
        $this->writeOpenEvents();
    }

    public static function install(): void
    {
        self::$installed ??= new self();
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
                $logger->fatal($logger->request?->thrown ?? $error);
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
        // The built-in server has a handler for SIGINT that pcntl cannot see.
        foreach (PHP_SAPI === 'cli' ? [SIGTERM, SIGINT] : [SIGTERM] as $signal) {
            if (pcntl_signal_get_handler($signal) === SIG_DFL) {
                pcntl_signal($signal, $this->signalHandler, false);
                pcntl_async_signals(true);
            }
        }
    }

    private function onSignal(int $signal): void
    {
        // An application that has taken the signal over keeps control, also if it passes the signal on to us.
        if (pcntl_signal_get_handler($signal) === $this->signalHandler) {
            pcntl_signal($signal, SIG_DFL);
            $this->writeOpenEvents(sendsResponse: false);
            posix_kill(getmypid(), $signal);
        }
    }
}
