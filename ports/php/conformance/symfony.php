<?php

declare(strict_types=1);

namespace Wide\Conformance;

// The front controller of a Symfony application that serves conformance/HTTP.md. Run as a script, it compiles it.

use Symfony\Component\HttpFoundation\Request;
use Wide\Tests\Support\SymfonyKernel;

require __DIR__ . '/../tests/autoload.php';

$config = Routes::OPTIONS + ['exclude' => Routes::EXCLUDE, 'output' => 'php://stdout'];
$kernel = new SymfonyKernel(getenv('APP_FOLDER'), $config, SymfonyController::routes());
if (PHP_SAPI === 'cli') {
    $kernel->boot();
    exit;
}

$response = $kernel->handle($request = Request::createFromGlobals())->send();
$kernel->terminate($request, $response);
