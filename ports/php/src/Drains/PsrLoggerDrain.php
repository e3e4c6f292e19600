<?php

declare(strict_types=1);

namespace Wide\Drains;

use Psr\Log\LoggerInterface;
use Psr\Log\LogLevel;
use Wide\Level;

/** Hands each event to a PSR-3 logger, in one call at the matching level. */
final class PsrLoggerDrain implements Drain
{
    private const LEVELS = [
        'trace' => LogLevel::DEBUG,
        'debug' => LogLevel::DEBUG,
        'info' => LogLevel::INFO,
        'warn' => LogLevel::WARNING,
        'error' => LogLevel::ERROR,
        'fatal' => LogLevel::CRITICAL,
    ];

    /**
     * @param bool $asContext Passes the event as the context of the message `wide`, for a logger that writes JSON
     *     itself. Otherwise its line is the message.
     */
    public function __construct(private readonly LoggerInterface $logger, private readonly bool $asContext = false)
    {
    }

    public function write(string $line, Level $level): void
    {
        $arguments = $this->asContext ? ['wide', json_decode($line, true, flags: JSON_THROW_ON_ERROR)] : [$line];
        $this->logger->log(self::LEVELS[$level->value], ...$arguments);
    }
}
