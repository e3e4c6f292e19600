<?php

declare(strict_types=1);

namespace Wide\Symfony;

use Symfony\Component\EventDispatcher\EventSubscriberInterface;
use Symfony\Component\HttpFoundation\Exception\RequestExceptionInterface;
use Symfony\Component\HttpFoundation\Response;
use Symfony\Component\HttpKernel\Event\ExceptionEvent;
use Symfony\Component\HttpKernel\Event\RequestEvent;
use Symfony\Component\HttpKernel\Event\ResponseEvent;
use Symfony\Component\HttpKernel\Event\TerminateEvent;
use Symfony\Component\HttpKernel\Exception\HttpException;
use Symfony\Component\HttpKernel\Exception\HttpExceptionInterface;
use Symfony\Component\HttpKernel\KernelEvents;
use Symfony\Component\Security\Core\Exception\AccessDeniedException;
use Symfony\Component\Security\Core\Exception\AuthenticationException;
use Throwable;
use Wide\HttpFoundation\Requests;
use Wide\Request\HandledErrors;
use Wide\WideError;

/**
 * Follows a main request through the kernel. Sub-requests write to its event.
 *
 * @internal
 */
final class RequestSubscriber implements EventSubscriberInterface
{
    private const FIRST = 4096;
    private const LAST = -4096;

    /** Waits for the response, which shows whether it was an error at all. */
    private ?Throwable $thrown = null;

    public function __construct(private readonly Requests $requests, private readonly RouteTemplates $templates)
    {
    }

    public static function getSubscribedEvents(): array
    {
        return [
            // The router listens at 32.
            KernelEvents::REQUEST => [['start', self::FIRST], ['noteRoute', 31]],
            // The application's listeners are at 0 by default, and the error page is rendered at -128.
            KernelEvents::EXCEPTION => [['noteError', self::FIRST], ['answer', -120]],
            KernelEvents::RESPONSE => ['respond', self::LAST],
            KernelEvents::TERMINATE => [['finish', self::FIRST], ['reset', self::LAST]],
        ];
    }

    public function start(RequestEvent $event): void
    {
        if ($event->isMainRequest()) {
            $this->thrown = null;
            $this->requests->start($event->getRequest());
        }
    }

    public function noteRoute(RequestEvent $event): void
    {
        $attributes = $event->getRequest()->attributes;
        $scope = $this->requests->scope();
        if ($event->isMainRequest() && $scope !== null && is_string($name = $attributes->get('_route'))) {
            $scope->matched($this->templates->of($name, $attributes->get('_locale')));
            $scope->logger()->set('http.route_name', $name);
        }
    }

    public function noteError(ExceptionEvent $event): void
    {
        $error = $event->getThrowable();
        if (!$event->isMainRequest() || ($scope = $this->requests->scope()) === null) {
            return;
        }
        HandledErrors::add($error);
        // Symfony's and its components' own exceptions may turn out to be a redirect or a not-found.
        $mayBeNoError = $error instanceof HttpExceptionInterface || $error instanceof AccessDeniedException
            || $error instanceof AuthenticationException;
        if ($mayBeNoError) {
            $this->thrown = $error;
        } else {
            $scope->fail($error);
        }
    }

    public function answer(ExceptionEvent $event): void
    {
        $error = $event->getThrowable();
        $isSymfonys = $error instanceof HttpExceptionInterface || $error instanceof RequestExceptionInterface;
        if (!$event->isMainRequest() || $isSymfonys) {
            return;
        }
        if ($this->requests->isMidway()) {
            // Any page would be taken for more of the body that has begun.
            $event->setResponse(new Response('', 500));
        } elseif ($response = $this->requests->problem($error, $event->getRequest())) {
            $event->setResponse($response);
        } elseif ($error instanceof WideError) {
            // So that the error page has the error's status.
            $event->setThrowable(new HttpException($error->status, $error->getMessage(), $error));
        }
    }

    public function respond(ResponseEvent $event): void
    {
        if (!$event->isMainRequest()) {
            return;
        }
        $response = $event->getResponse();
        if ($this->thrown !== null && $response->getStatusCode() >= 400 && !$response->isNotFound()) {
            $this->requests->scope()?->fail($this->thrown);
        }
        $this->thrown = null;
        $this->requests->respond($response);
    }

    public function finish(TerminateEvent $event): void
    {
        $this->requests->finish($event->getResponse());
    }

    public function reset(): void
    {
        $this->requests->reset();
    }
}
