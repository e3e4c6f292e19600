<?php

declare(strict_types=1);

namespace Wide\Guzzle;

use Closure;
use GuzzleHttp\Promise\Create;
use GuzzleHttp\Promise\PromiseInterface;
use Psr\Http\Message\RequestInterface;
use Psr\Http\Message\ResponseInterface;
use Throwable;
use Wide\Calls\CallDetails;
use Wide\Calls\Propagation;
use Wide\Wide;

/**
 * Records each request of a Guzzle client as a call of the current event, and passes that event's ids on. Push it
 * last, so that each redirect and each retry is a call of its own.
 */
final class CallsMiddleware
{
    /** Marks a request that is being recorded, so that a stack with this middleware twice counts it once. */
    private const OPTION = 'wide_is_watched';

    private readonly Propagation $propagation;

    /**
     * @param bool|list<string> $propagate The hosts that get the ids: all, none, or those that match these globs.
     * @param Wide|null $wide The default instance, unless another is given.
     */
    public function __construct(bool|array $propagate = true, private readonly ?Wide $wide = null)
    {
        $this->propagation = new Propagation($propagate);
    }

    public function __invoke(callable $handler): Closure
    {
        return fn (RequestInterface $request, array $options): PromiseInterface => isset($options[self::OPTION])
            ? $handler($request, $options)
            : $this->send($handler, $request, $options + [self::OPTION => true]);
    }

    /** @param array<string, mixed> $options */
    private function send(callable $handler, RequestInterface $request, array $options): PromiseInterface
    {
        $wide = $this->wide ?? Wide::default();
        $details = CallDetails::http($request->getMethod(), (string) $request->getUri());
        $added = $this->propagation->headersTo($details->target, array_keys($request->getHeaders()), $wide);
        foreach ($added as $name => $value) {
            $request = $request->withHeader($name, $value);
        }
        $call = $wide->startCall($details);
        try {
            $answer = $handler($request, $options);
        } catch (Throwable $error) {
            $call?->fail($error);

            throw $error;
        }

        return $call === null ? $answer : $answer->then(
            static function (mixed $response) use ($call): mixed {
                $call->end($response instanceof ResponseInterface ? $response->getStatusCode() : null);

                return $response;
            },
            static function (mixed $reason) use ($call): PromiseInterface {
                $call->fail($reason instanceof Throwable ? $reason : null);

                return Create::rejectionFor($reason);
            },
        );
    }
}
