<?php

declare(strict_types=1);

// Stands for the skeleton that `laravel new` makes. Run as a script, it lays that out in APP_FOLDER.

use Illuminate\Contracts\Http\Kernel;
use Illuminate\Http\Request;
use Wide\Tests\Support\LaravelApp;

require __DIR__ . '/../../../ports/php/vendor/autoload.php';

if (PHP_SAPI === 'cli') {
    LaravelApp::install($folder = getenv('APP_FOLDER'), []);
    foreach (['database.php', 'wide.php'] as $file) {
        copy(__DIR__ . "/$file", "$folder/config/$file");
    }
    exit;
}

$app = LaravelApp::make(getenv('APP_FOLDER'));
$app->booted(static fn () => require __DIR__ . '/routes.php');
$kernel = $app->make(Kernel::class);
$response = $kernel->handle($request = Request::capture())->send();
$kernel->terminate($request, $response);
