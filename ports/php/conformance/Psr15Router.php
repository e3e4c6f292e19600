<?php

declare(strict_types=1);

namespace Wide\Conformance;

use FastRoute\Dispatcher;
use FastRoute\RouteCollector;
use GuzzleHttp\Psr7\FnStream;
use GuzzleHttp\Psr7\Response;
use Psr\Http\Message\ResponseInterface;
use Psr\Http\Message\ServerRequestInterface;
use Psr\Http\Server\RequestHandlerInterface;
use Wide\Request\RequestScope;

use function FastRoute\simpleDispatcher;

/** The routes, on FastRoute and Guzzle's PSR-7. */
final class Psr15Router implements RequestHandlerInterface
{
    public ?RequestScope $scope = null;

    public function handle(ServerRequestInterface $request): ResponseInterface
    {
        $this->scope = $request->getAttribute(RequestScope::class);
        $match = simpleDispatcher(static function (RouteCollector $routes): void {
            $others = ['/status/{code}', '/redirect', '/not-found', '/echo', '/stream', '/broken', '/drip'];
            foreach ([...array_keys(Routes::PLAIN), ...$others] as $template) {
                $routes->addRoute(['GET', 'POST'], $template, $template);
            }
        })->dispatch($request->getMethod(), $request->getUri()->getPath());
        if ($match[0] !== Dispatcher::FOUND) {
            return new Response(404);
        }
        [, $template, $parameters] = $match;
        $this->scope->matched($template);
        if (isset(Routes::PLAIN[$template])) {
            Routes::{Routes::PLAIN[$template]}();

            return new Response(200, Routes::OK_HEADERS, 'ok');
        }

        return match ($template) {
            '/status/{code}' => new Response((int) $parameters['code']),
            '/redirect' => new Response(302, ['location' => '/users/1']),
            '/not-found' => new Response(404),
            '/echo' => new Response(200, [], Routes::echo((string) $request->getBody())),
            default => self::streamed(substr($template, 1)),
        };
    }

    /** Gives one piece for each read, where Guzzle's own stream would wait until it had filled the buffer. */
    private static function streamed(string $name): ResponseInterface
    {
        $pieces = Routes::$name();
        $hasStarted = false;
        $body = new FnStream([
            'getSize' => static fn () => null,
            'eof' => static fn (): bool => !$pieces->valid(),
            'read' => static function () use ($pieces, &$hasStarted): string {
                $hasStarted ? $pieces->next() : $hasStarted = true;

                return $pieces->current() ?? '';
            },
        ]);

        return new Response(200, ['content-type' => 'text/plain'], $body);
    }
}
