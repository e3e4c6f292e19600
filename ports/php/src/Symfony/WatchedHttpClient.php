<?php

declare(strict_types=1);

namespace Wide\Symfony;

use Closure;
use Generator;
use Symfony\Component\HttpClient\AsyncDecoratorTrait;
use Symfony\Component\HttpClient\Response\AsyncContext;
use Symfony\Component\HttpClient\Response\AsyncResponse;
use Symfony\Contracts\HttpClient\ChunkInterface;
use Symfony\Contracts\HttpClient\Exception\TransportExceptionInterface;
use Symfony\Contracts\HttpClient\HttpClientInterface;
use Symfony\Contracts\HttpClient\ResponseInterface;
use Symfony\Contracts\Service\ResetInterface;
use Wide\Calls\Call;
use Wide\Calls\CallDetails;
use Wide\Calls\Propagation;
use Wide\Wide;

/**
 * Records each request of a Symfony HTTP client as a call of the current event, and passes that event's ids on.
 * Responses stay lazy and concurrent. A call lasts until the response's headers have been read.
 */
final class WatchedHttpClient implements HttpClientInterface, ResetInterface
{
    use AsyncDecoratorTrait;

    /** Marks a request that is being recorded, so that a client which is watched twice counts it once. */
    private const EXTRA = 'wide_is_watched';

    private readonly Propagation $propagation;

    /** @var array{base_uri?: string|null, headers?: array<mixed>} What `withOptions()` was given of these. */
    private array $defaults = [];

    /**
     * @param bool|list<string> $propagate The hosts that get the ids: all, none, or those that match these globs.
     * @param Wide|null $wide The default instance, unless another is given.
     */
    public function __construct(
        HttpClientInterface $client,
        bool|array $propagate = true,
        private readonly ?Wide $wide = null,
    ) {
        $this->client = $client;
        $this->propagation = new Propagation($propagate);
    }

    public function request(string $method, string $url, array $options = []): ResponseInterface
    {
        if (isset($options['extra'][self::EXTRA])) {
            return new AsyncResponse($this->client, $method, $url, $options);
        }
        $wide = $this->wide ?? Wide::default();
        $options['extra'][self::EXTRA] = true;
        $base = $options['base_uri'] ?? $this->defaults['base_uri'] ?? '';
        $target = CallDetails::http($method, $url)->target ?? CallDetails::http($method, $base)->target;
        $taken = [...self::namesIn($options['headers'] ?? []), ...self::namesIn($this->defaults['headers'] ?? [])];
        foreach ($this->propagation->headersTo($target, $taken, $wide) as $name => $value) {
            $options['headers'][$name] = $value;
        }
        $call = null;
        $response = new AsyncResponse($this->client, $method, $url, $options, self::observer($call));
        // Only the client knows the URL that it has made of a relative one. It has not waited for anything yet.
        $call = $wide->startCall(CallDetails::http($method, $response->getInfo('url') ?? $url));

        return $response;
    }

    public function withOptions(array $options): static
    {
        $copy = clone $this;
        $copy->client = $this->client->withOptions($options);
        $copy->defaults = [
            'base_uri' => $options['base_uri'] ?? $this->defaults['base_uri'] ?? null,
            'headers' => [...$this->defaults['headers'] ?? [], ...$options['headers'] ?? []],
        ];

        return $copy;
    }

    /** Ends the call at the first chunk that says how it went, and passes every chunk on as it is. */
    private static function observer(?Call &$call): Closure
    {
        return static function (ChunkInterface $chunk, AsyncContext $context) use (&$call): Generator {
            try {
                // A timeout of `stream()` only says that nothing has come yet.
                if (!$chunk->isTimeout() && ($chunk->isFirst() || $chunk->isLast())) {
                    $call?->end($context->getStatusCode());
                }
            } catch (TransportExceptionInterface $error) {
                $call?->fail($error);
            }

            yield $chunk;
        };
    }

    /**
     * @param iterable<mixed> $headers By name, or as whole lines.
     * @return list<string>
     */
    private static function namesIn(iterable $headers): array
    {
        $names = [];
        foreach ($headers as $name => $value) {
            $names[] = is_int($name) ? explode(':', is_scalar($value) ? (string) $value : '')[0] : $name;
        }

        return $names;
    }
}
