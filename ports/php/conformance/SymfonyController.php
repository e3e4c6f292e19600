<?php

declare(strict_types=1);

namespace Wide\Conformance;

use DomainException;
use Symfony\Component\EventDispatcher\Attribute\AsEventListener;
use Symfony\Component\HttpFoundation\Request;
use Symfony\Component\HttpFoundation\Response;
use Symfony\Component\HttpFoundation\StreamedResponse;
use Symfony\Component\HttpKernel\Event\ExceptionEvent;
use Symfony\Component\HttpKernel\Event\TerminateEvent;
use Symfony\Component\HttpKernel\Exception\HttpException;
use Symfony\Component\HttpKernel\Exception\NotFoundHttpException;

/** The routes and the listeners of the Symfony application. */
final class SymfonyController
{
    /** @return array<string, array{class-string, string}> */
    public static function routes(): array
    {
        $methods = array_fill_keys(array_keys(Routes::PLAIN), 'plain')
            + ['/status/{code}' => 'status', '/redirect' => 'redirect', '/not-found' => 'notFound', '/echo' => 'echo']
            + ['/stream' => 'streamed', '/broken' => 'streamed', '/drip' => 'streamed'];

        return array_map(static fn (string $method): array => [self::class, $method], $methods);
    }

    public function plain(Request $request): Response
    {
        Routes::{Routes::PLAIN[$request->getPathInfo()] ?? 'user'}();

        return new Response('ok', 200, Routes::OK_HEADERS);
    }

    public function streamed(Request $request): Response
    {
        $name = substr($request->getPathInfo(), 1);
        $send = static fn () => Routes::send(Routes::$name());

        return new StreamedResponse($send, 200, ['content-type' => 'text/plain']);
    }

    public function status(string $code): Response
    {
        return new Response('', (int) $code);
    }

    public function redirect(): never
    {
        throw new HttpException(302, headers: ['location' => '/users/1']);
    }

    public function notFound(): never
    {
        throw new NotFoundHttpException();
    }

    public function echo(Request $request): Response
    {
        return new Response(Routes::echo($request->getContent()));
    }

    #[AsEventListener]
    public function onException(ExceptionEvent $event): void
    {
        if ($event->getThrowable() instanceof DomainException) {
            $event->setResponse(new Response('mapped', 400));
        }
    }

    #[AsEventListener]
    public function onTerminate(TerminateEvent $event): void
    {
        Routes::runTask();
    }
}
