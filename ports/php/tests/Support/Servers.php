<?php

declare(strict_types=1);

namespace Wide\Tests\Support;

use RuntimeException;

/** The real servers that calls are made to, all on loopback. */
final class Servers
{
    private static ?string $backend = null;

    /** The host and port of `backend.php`, which runs from the first call until the tests end. */
    public static function backend(): string
    {
        if (self::$backend === null) {
            $command = [PHP_BINARY, '-q', '-S', '127.0.0.1:0', __DIR__ . '/backend.php'];
            $process = proc_open($command, [1 => ['file', '/dev/null', 'w'], 2 => ['pipe', 'w']], $pipes);
            register_shutdown_function(static fn () => $pipes && proc_terminate($process));
            preg_match('/127\.0\.0\.1:\d+/', fgets($pipes[2]), $address);
            self::$backend = $address[0];
        }

        return self::$backend;
    }

    /** A host and port at which nothing listens. */
    public static function closed(): string
    {
        return stream_socket_get_name(stream_socket_server('tcp://127.0.0.1:0'), false);
    }

    /** @param 'POSTGRES'|'MYSQL'|'VALKEY' $server */
    public static function portOf(string $server): int
    {
        return (int) getenv("{$server}_PORT")
            ?: throw new RuntimeException('Run this with `npm test -- php`, which starts the databases');
    }
}
