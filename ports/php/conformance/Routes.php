<?php

declare(strict_types=1);

namespace Wide\Conformance;

use Closure;
use DomainException;
use Generator;
use RuntimeException;
use Wide\WideError;

use function Wide\useLog;
use function Wide\useLogger;

/** What the routes of conformance/HTTP.md do, apart from each framework's way of answering. */
final class Routes
{
    public const OPTIONS = ['service' => 'conformance', 'sampling' => ['rates' => ['info' => 0.5]]];
    public const EXCLUDE = ['/health/**'];

    /** The routes that answer `ok` unless they throw, and the methods below that they run. */
    public const PLAIN = [
        '/users/{id}' => 'user',
        '/problem' => 'problem',
        '/crash' => 'crash',
        '/mapped' => 'mapped',
        '/slow' => 'slow',
        '/late' => 'late',
        '/fork' => 'fork',
        '/health' => 'health',
    ];

    public const STREAMED = ['stream', 'broken', 'drip'];

    /** With its length, so that the client need not wait for the work that follows the response. */
    public const OK_HEADERS = ['content-type' => 'text/plain', 'content-length' => '2'];

    /** What to do once the response has been sent. */
    public static ?Closure $task = null;

    public static function user(): void
    {
        useLogger()->set(['user' => ['plan' => 'pro']]);
    }

    public static function problem(): never
    {
        throw new WideError(
            message: 'Payment failed',
            status: 402,
            code: 'card_declined',
            why: 'The issuer declined the card',
            fix: 'Try another card',
            link: 'https://example.com/errors/card-declined',
            cause: new RuntimeException('gateway said no'),
            data: ['retry' => false],
            internal: ['processor' => 'acquirer-7'],
        );
    }

    public static function crash(): never
    {
        throw new RuntimeException('no route to postgres://app:hunter2@db/shop');
    }

    public static function mapped(): never
    {
        throw new DomainException('bad input');
    }

    public static function slow(): void
    {
        useLog()->info('waiting');
        sleep(2);
    }

    public static function late(): void
    {
        self::$task = static function (): void {
            usleep(200_000);
            useLogger()->set(['after' => true]);
        };
    }

    public static function fork(): void
    {
        useLogger()->set(['parent' => true]);
        useLogger()->fork('child', static fn () => useLogger()->set(['forked' => true]));
    }

    public static function health(): void
    {
        useLogger()->set(['probe' => true]);
        self::late();
    }

    public static function echo(string $text): string
    {
        useLogger()->set(['first' => $text]);
        usleep(10_000);
        useLogger()->set(['second' => $text]);

        return $text;
    }

    public static function stream(): Generator
    {
        yield "first\n";
        usleep(300_000);
        useLogger()->set(['streamed' => true]);
        yield "last\n";
    }

    public static function broken(): Generator
    {
        yield "first\n";
        usleep(100_000);

        throw new RuntimeException('stream broke');
    }

    public static function drip(): Generator
    {
        for ($count = 0; $count < 200; $count++) {
            yield "drip\n";
            usleep(50_000);
        }
    }

    /** @param iterable<string> $pieces */
    public static function send(iterable $pieces): void
    {
        foreach ($pieces as $piece) {
            echo $piece;
            flush();
        }
    }

    public static function runTask(): void
    {
        // Under PHP-FPM the response is complete by now, and a flush would end the script.
        if (PHP_SAPI === 'cli-server') {
            flush();
        }
        self::$task?->__invoke();
    }
}
