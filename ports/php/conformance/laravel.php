<?php

declare(strict_types=1);

namespace Wide\Conformance;

// The front controller of a Laravel application that serves conformance/HTTP.md. Run as a script, it lays it out.

use Illuminate\Contracts\Http\Kernel;
use Illuminate\Http\Request;
use Illuminate\Support\Facades\Route;
use Wide\Tests\Support\LaravelApp;

require __DIR__ . '/../tests/autoload.php';

$folder = getenv('APP_FOLDER');
if (PHP_SAPI === 'cli') {
    LaravelApp::install($folder, Routes::OPTIONS + ['exclude' => Routes::EXCLUDE, 'output' => 'php://stdout']);
    exit;
}

$app = LaravelApp::make($folder, LaravelHandler::class);
$app->booted(static function (): void {
    foreach (Routes::PLAIN as $template => $method) {
        Route::get($template, static function () use ($method) {
            Routes::$method();

            return response('ok', 200, Routes::OK_HEADERS);
        });
    }
    foreach (Routes::STREAMED as $name) {
        $send = static fn () => Routes::send(Routes::$name());
        Route::get($name, static fn () => response()->stream($send, 200, ['content-type' => 'text/plain']));
    }
    Route::get('/status/{code}', static fn (string $code) => response('', (int) $code));
    Route::get('/redirect', static fn () => abort(redirect('/users/1')));
    Route::get('/not-found', static fn () => abort(404));
    Route::post('/echo', static fn (Request $request) => Routes::echo($request->getContent()));
});
$app->terminating(Routes::runTask(...));

$kernel = $app->make(Kernel::class);
$response = $kernel->handle($request = Request::capture())->send();
$kernel->terminate($request, $response);
