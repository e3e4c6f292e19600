<?php

declare(strict_types=1);

namespace Wide\Tests\Symfony;

use Symfony\Component\ErrorHandler\ErrorHandler;
use Symfony\Component\HttpFoundation\Request;
use Symfony\Component\HttpFoundation\Response;
use Wide\Tests\Support\SymfonyKernel;
use Wide\Tests\Support\TestCase;

abstract class SymfonyTestCase extends TestCase
{
    protected SymfonyKernel $kernel;

    protected function tearDown(): void
    {
        // FrameworkBundle leaves its own behind.
        $handler = set_exception_handler(null);
        restore_exception_handler();
        if (is_array($handler) && $handler[0] instanceof ErrorHandler) {
            restore_exception_handler();
        }
        parent::tearDown();
    }

    protected function get(string $path, string $accept = '*/*'): Response
    {
        $response = $this->kernel->handle($request = Request::create($path, server: ['HTTP_ACCEPT' => $accept]));
        $this->kernel->terminate($request, $response);

        return $response;
    }

    protected function events(): array
    {
        return self::eventsIn("$this->folder/var/log/wide.ndjson");
    }
}
