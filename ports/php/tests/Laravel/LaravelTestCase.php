<?php

declare(strict_types=1);

namespace Wide\Tests\Laravel;

use Illuminate\Console\Application as Artisan;
use Illuminate\Contracts\Console\Kernel as ConsoleKernel;
use Illuminate\Contracts\Http\Kernel;
use Illuminate\Foundation\Application;
use Illuminate\Foundation\Bootstrap\HandleExceptions;
use Illuminate\Http\Request;
use Illuminate\Queue\Queue;
use Symfony\Component\HttpFoundation\Response;
use Wide\Tests\Support\LaravelApp;
use Wide\Tests\Support\TestCase;

abstract class LaravelTestCase extends TestCase
{
    protected Application $app;

    protected function tearDown(): void
    {
        $this->forgetApplication();
        parent::tearDown();
    }

    protected function boot(array $config = []): void
    {
        $this->forgetApplication();
        LaravelApp::install($this->folder, $config + ['exit_hooks' => false]);
        $this->app = LaravelApp::make($this->folder);
        $this->app->make(ConsoleKernel::class)->bootstrap();
    }

    protected function get(string $path, array $server = []): Response
    {
        $kernel = $this->app->make(Kernel::class);
        $response = $kernel->handle($request = Request::create($path, server: $server + ['HTTP_ACCEPT' => '*/*']));
        $kernel->terminate($request, $response);

        return $response;
    }

    protected function events(): array
    {
        return self::eventsIn("$this->folder/storage/logs/wide.ndjson");
    }

    private function forgetApplication(): void
    {
        if (isset($this->app)) {
            unset($this->app);
            restore_error_handler();
            restore_exception_handler();
            HandleExceptions::forgetApp();
            Queue::createPayloadUsing(null);
            Artisan::forgetBootstrappers();
        }
    }
}
