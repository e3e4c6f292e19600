<?php

declare(strict_types=1);

namespace Wide\Laravel\Collectors;

use Illuminate\Contracts\Events\Dispatcher;
use Illuminate\Http\Client\Events\ConnectionFailed;
use Illuminate\Http\Client\Events\ResponseReceived;
use Illuminate\Http\Client\Request;
use Wide\Laravel\Collector;
use Wide\Wide;

/**
 * Lists the calls of the `Http` client in `http_client.calls`, counts them in `http_client.count`, and sums their time
 * in `timings.http_client`. Paths are left out, because those of webhooks are secrets.
 */
final class HttpClientCollector implements Collector
{
    public function __construct(private readonly Wide $wide)
    {
    }

    public function register(Dispatcher $events): void
    {
        $events->listen(ResponseReceived::class, function (ResponseReceived $event): void {
            $this->collect($event->request, ['status' => $event->response->status()]);
            $seconds = $event->response->transferStats?->getTransferTime() ?? 0;
            $this->wide->loggerIfOpen()?->addTiming('http_client', $seconds * 1000);
        });
        $events->listen(ConnectionFailed::class, function (ConnectionFailed $event): void {
            $this->collect($event->request, ['failed' => true]);
        });
    }

    /** @param array<string, mixed> $result */
    private function collect(Request $request, array $result): void
    {
        $call = ['method' => $request->method(), 'host' => $request->toPsrRequest()->getUri()->getHost()];
        $logger = $this->wide->loggerIfOpen();
        $logger?->increment('http_client.count');
        $logger?->append('http_client.calls', $call + $result);
    }
}
