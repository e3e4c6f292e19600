<?php

declare(strict_types=1);

namespace Wide\Conformance;

// The front controller of a PSR-15 application that serves conformance/HTTP.md.

use DomainException;
use GuzzleHttp\Psr7\HttpFactory;
use GuzzleHttp\Psr7\Response;
use GuzzleHttp\Psr7\ServerRequest;
use Throwable;
use Wide\Psr15\WideMiddleware;

use function Wide\initLogger;

require __DIR__ . '/../tests/autoload.php';

initLogger(Routes::OPTIONS);
$middleware = new WideMiddleware(new HttpFactory(), [
    'exclude' => Routes::EXCLUDE,
    'on_error' => static fn (Throwable $error) => $error instanceof DomainException
        ? new Response(400, [], 'mapped')
        : null,
]);
$router = new Psr15Router();
$response = $middleware->process(ServerRequest::fromGlobals(), $router);

foreach ($response->getHeaders() as $name => $values) {
    header("$name: " . implode(', ', $values));
}
http_response_code($response->getStatusCode());
for ($body = $response->getBody(); !$body->eof();) {
    Routes::send([$body->read(8192)]);
}
$router->scope->run(Routes::runTask(...));
