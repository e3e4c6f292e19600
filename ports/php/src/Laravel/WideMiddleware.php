<?php

declare(strict_types=1);

namespace Wide\Laravel;

use Closure;
use Illuminate\Http\Request;
use Symfony\Component\HttpFoundation\Response;
use Throwable;
use Wide\HttpFoundation\Requests;
use Wide\WideError;

/** Opens a request's event, and writes it after the response is sent. The provider puts it first. */
final class WideMiddleware
{
    /** @internal The container makes it. */
    public function __construct(private readonly Requests $requests)
    {
    }

    /** @param Closure(Request): Response $next */
    public function handle(Request $request, Closure $next): Response
    {
        // An application may list this middleware itself too.
        if ($request->attributes->has(self::class)) {
            return $next($request);
        }
        $request->attributes->set(self::class, true);
        $scope = $this->requests->start($request);
        $response = $next($request);

        // Laravel answers some errors without reporting them. Of those, a redirect or a 404 is no error.
        $error = $response->exception ?? null;
        $isError = $error instanceof WideError || ($response->getStatusCode() >= 400 && !$response->isNotFound());
        if ($error instanceof Throwable && $isError) {
            $scope->fail($error);
        }
        $this->requests->respond($response);

        return $response;
    }

    public function terminate(Request $request, Response $response): void
    {
        $this->requests->finish($response);
    }
}
