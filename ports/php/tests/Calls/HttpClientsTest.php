<?php

declare(strict_types=1);

namespace Wide\Tests\Calls;

use Closure;
use GuzzleHttp\Client;
use GuzzleHttp\HandlerStack;
use GuzzleHttp\Promise\Utils;
use PHPUnit\Framework\Attributes\DataProvider;
use Symfony\Component\HttpClient\CurlHttpClient;
use Symfony\Component\HttpClient\Exception\ServerException;
use Symfony\Component\HttpClient\NativeHttpClient;
use Symfony\Component\HttpClient\Retry\GenericRetryStrategy;
use Symfony\Component\HttpClient\RetryableHttpClient;
use Wide\Guzzle\CallsMiddleware;
use Wide\Symfony\WatchedHttpClient;
use Wide\Tests\Support\Servers;
use Wide\Tests\Support\TestCase;
use Wide\Wide;

final class HttpClientsTest extends TestCase
{
    /** Each is watched twice, and gives a function that fetches a URL and returns the headers that arrived. */
    public static function clients(): iterable
    {
        yield 'Guzzle' => [static function (Wide $wide, bool|array $propagate): Closure {
            $client = self::guzzle(new CallsMiddleware($propagate, $wide), new CallsMiddleware($propagate, $wide));

            return static fn (string $url, array $options = []): array
                => json_decode((string) $client->get($url, $options + ['http_errors' => false])->getBody(), true);
        }];
        foreach ([CurlHttpClient::class, NativeHttpClient::class] as $class) {
            yield $class => [static function (Wide $wide, bool|array $propagate) use ($class): Closure {
                $inner = new WatchedHttpClient(new $class(), $propagate, $wide);
                $client = new WatchedHttpClient($inner, $propagate, $wide);

                return static fn (string $url, array $options = []): array
                    => $client->request('GET', $url, $options)->toArray(false);
            }];
        }
    }

    #[DataProvider('clients')]
    public function testRequestsAreCountedOnceAndCarryTheIds(Closure $make): void
    {
        $get = $make($wide = $this->wide(['trace' => true]), true);
        $host = Servers::backend();
        $sent = $wide->withLogger('job', static function () use ($get, $host): array {
            $get("http://$host/charges/ch_1?status=503");

            return $get("http://$host/charges/ch_2?ms=30");
        });

        [$event] = $this->memory->events;
        self::assertSame(['2 × http GET /charges/:id!'], self::stepsIn($event));
        self::assertHolds(['outcome' => 'ok', 'calls.steps.0.status' => 503, 'calls.steps.0.target' => $host], $event);
        self::assertGreaterThanOrEqual(30, $event['calls']['waited_ms']);
        self::assertSame($event['request_id'], $sent['x-request-id']);
        self::assertSame("00-{$event['trace_id']}-{$event['span_id']}-01", $sent['traceparent']);
        self::assertArrayNotHasKey('x-request-id', $get("http://$host/"));
    }

    #[DataProvider('clients')]
    public function testIdsGoOnlyWhereTheyAreWantedAndNotOverTheCallersOwn(Closure $make): void
    {
        $wide = $this->wide();
        $url = 'http://' . Servers::backend();
        $idSent = static fn (bool|array $propagate, array $headers = []): ?string => $wide->withLogger(
            'job',
            static fn () => $make($wide, $propagate)($url, ['headers' => $headers])['x-request-id'] ?? null,
            'ours',
        );

        self::assertSame(
            [null, null, 'ours', 'ours', 'theirs'],
            [
                $idSent(false),
                $idSent(['**.internal']),
                $idSent(['127.0.0.*']),
                $idSent([Servers::backend()]),
                $idSent(true, ['X-Request-Id' => 'theirs']),
            ],
        );
    }

    #[DataProvider('clients')]
    public function testARefusedConnectionOrATimeoutIsTheErrorStep(Closure $make): void
    {
        $get = $make($wide = $this->wide(), true);
        $silent = stream_socket_server('tcp://127.0.0.1:0');
        foreach ([Servers::closed(), stream_socket_get_name($silent, false)] as $index => $host) {
            self::thrownBy(fn () => $wide->withLogger('job', fn () => $get("http://$host/pay", ['timeout' => 0.05])));

            self::assertSame(['1 × http GET /pay!'], self::stepsIn($this->memory->events[$index]));
            self::assertHolds(['calls.error_step.target' => $host], $this->memory->events[$index]);
        }
    }

    public function testGuzzlesParallelRequestsAndRedirectsStayWithTheirEvent(): void
    {
        $client = self::guzzle(new CallsMiddleware(wide: $wide = $this->wide()));
        $url = 'http://' . Servers::backend();
        $wide->withLogger('outer', static function () use ($wide, $client, $url): void {
            $promises = [$client->getAsync("$url/a?ms=40"), $client->getAsync("$url/a?ms=40")];
            $wide->withLogger('inner', static fn () => Utils::unwrap($promises));
            $client->get("$url/old?to=/new");
        });

        [$inner, $outer] = $this->memory->events;
        self::assertSame([], self::stepsIn($inner));
        self::assertSame(['2 × http GET /a', '1 × http GET /old', '1 × http GET /new'], self::stepsIn($outer));
        self::assertGreaterThan($outer['calls']['waited_ms'] + 30, $outer['calls']['http']['ms']);
    }

    public function testSymfonysResponsesStayLazyAndStreamAndRetry(): void
    {
        $client = (new WatchedHttpClient(new CurlHttpClient(), ['127.0.0.1'], $wide = $this->wide()))
            ->withOptions(['base_uri' => 'http://' . Servers::backend() . '/v1/']);
        $wide->withLogger('job', static function () use ($client): void {
            $body = '';
            $slow = $client->request('GET', 'slow?ms=60');
            while (!$slow->getInfo('size_download') || $body === '') {
                foreach ($client->stream($slow, 0.01) as $chunk) {
                    $body .= $chunk->isTimeout() ? '' : $chunk->getContent();
                }
            }
            self::assertStringContainsString('x-request-id', $body);
            $client->request('GET', 'unwanted')->cancel();
            $unread = self::thrownBy(static fn () => $client->request('GET', 'unread?status=500') && null);
            self::assertInstanceOf(ServerException::class, $unread);
            (new RetryableHttpClient($client, new GenericRetryStrategy(delayMs: 1), 1))
                ->request('GET', 'busy?status=503')->getStatusCode();
        });

        self::assertSame([
            '1 × http GET /v1/slow',
            '1 × http GET /v1/unwanted',
            '1 × http GET /v1/unread!',
            '2 × http GET /v1/busy!!',
        ], self::stepsIn($this->memory->events[0]));
    }

    private static function guzzle(CallsMiddleware ...$middleware): Client
    {
        $stack = HandlerStack::create();
        array_map($stack->push(...), $middleware);

        return new Client(['handler' => $stack]);
    }
}
