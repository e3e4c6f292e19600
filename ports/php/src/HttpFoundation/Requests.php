<?php

declare(strict_types=1);

namespace Wide\HttpFoundation;

use Symfony\Component\HttpFoundation\Request;
use Symfony\Component\HttpFoundation\Response;
use Symfony\Component\HttpFoundation\StreamedResponse;
use Throwable;
use Wide\Accumulate\EventLogger;
use Wide\Config\Check;
use Wide\Request\Problem;
use Wide\Request\RequestLifecycle;
use Wide\Request\RequestScope;
use Wide\Wide;
use Wide\WideError;

/**
 * The life of a request in Laravel and in Symfony, which share HttpFoundation. Both serve one request at a time, and
 * its event stays the current one until `reset()`, so that work after the response makes late events.
 *
 * @internal
 */
final class Requests
{
    private readonly RequestLifecycle $lifecycle;
    private ?RequestScope $scope = null;
    private EventLogger|false|null $outer = null;
    private bool $isMidway = false;

    /**
     * @param array<string, mixed> $options Those of `RequestLifecycle`.
     * @param mixed $problems True, false, or `auto`: not for a browser, nor for a bug while debugging.
     */
    public function __construct(
        private readonly Wide $wide,
        array $options,
        private readonly mixed $problems,
        private readonly bool $isDebugging,
    ) {
        $isKnown = static fn (mixed $value): bool => is_bool($value) || $value === 'auto';
        Check::that("true, false or 'auto'", $isKnown)($problems, 'problems');
        $this->lifecycle = new RequestLifecycle($wide, $options);
    }

    /** The request that is being served, if one is. */
    public function scope(): ?RequestScope
    {
        return $this->scope;
    }

    /** Whether a streamed body has begun and not ended, so that no other response can be sent. */
    public function isMidway(): bool
    {
        return $this->isMidway;
    }

    public function start(Request $request): RequestScope
    {
        $this->reset();
        $target = $request->server->get('REQUEST_URI') ?? $request->getRequestUri();
        $this->scope = $this->lifecycle->start($request->getRealMethod(), $target, $request->headers->all());
        $this->outer = $this->wide->runtime->context->enter($this->scope->logger());

        return $this->scope;
    }

    /** Marks the response with the request's id, and watches its body if that is streamed. */
    public function respond(Response $response): void
    {
        if (($scope = $this->scope) === null) {
            return;
        }
        $response->headers->set('x-request-id', $scope->requestId());
        $scope->responded($response->getStatusCode(), $response->headers->get('content-type'));
        if ($response instanceof StreamedResponse && $send = $response->getCallback()) {
            $response->setCallback(function () use ($scope, $send): void {
                $this->isMidway = true;
                try {
                    $scope->run($send);
                    $this->isMidway = false;
                } catch (Throwable $error) {
                    $scope->failBody($error);

                    throw $error;
                }
            });
        }
    }

    /** The answer to an error that nothing else has answered, or null to leave it to the framework. */
    public function problem(Throwable $error, Request $request): ?Response
    {
        $isForPeople = ($request->getAcceptableContentTypes()[0] ?? null) === 'text/html'
            || ($this->isDebugging && !$error instanceof WideError);
        if ($this->scope === null || $this->problems === false || ($this->problems === 'auto' && $isForPeople)) {
            return null;
        }
        $problem = new Problem($error, $this->scope->requestId());

        return new Response($problem->toJson(), $problem->status, ['content-type' => Problem::CONTENT_TYPE]);
    }

    /** Writes the event, once the response has been sent. */
    public function finish(Response $response): void
    {
        $this->scope?->responded($response->getStatusCode());
        $this->scope?->end(connection_aborted() === 1);
    }

    /** Forgets the request, and writes its event if the server never said that the response was sent. */
    public function reset(): void
    {
        if ($this->scope !== null) {
            $this->scope->end();
            $this->wide->runtime->context->enter($this->outer);
            $this->scope = $this->outer = null;
            $this->isMidway = false;
            // Under PHP-FPM the script's end sends, and first makes sure that the response has gone.
            if (PHP_SAPI !== 'fpm-fcgi') {
                $this->wide->flush();
            }
        }
    }
}
