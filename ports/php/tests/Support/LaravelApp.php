<?php

declare(strict_types=1);

namespace Wide\Tests\Support;

use Illuminate\Contracts\Console\Kernel as ConsoleKernel;
use Illuminate\Contracts\Debug\ExceptionHandler;
use Illuminate\Contracts\Http\Kernel as HttpKernel;
use Illuminate\Filesystem\Filesystem;
use Illuminate\Foundation;
use Illuminate\Foundation\Application;
use Illuminate\Support\ServiceProvider;

/** Lays out and makes a real Laravel application, which has this package installed and finds it by discovery. */
final class LaravelApp
{
    /** @param array<string, mixed> $wide Its `config/wide.php`. */
    public static function install(string $folder, array $wide): void
    {
        $config = [
            'app' => [
                'name' => 'Shop',
                'env' => 'production',
                'debug' => false,
                'locale' => 'en',
                'fallback_locale' => 'en',
                'providers' => ServiceProvider::defaultProviders()->toArray(),
            ],
            'auth' => ['defaults' => ['guard' => 'api'], 'guards' => ['api' => ['driver' => 'header']]],
            'cache' => ['default' => 'array', 'stores' => ['array' => ['driver' => 'array']]],
            'database' => [
                'default' => 'sqlite',
                'connections' => ['sqlite' => ['driver' => 'sqlite', 'database' => ':memory:']],
            ],
            'logging' => ['default' => 'wide'],
            'queue' => [
                'default' => 'database',
                'connections' => [
                    'sync' => ['driver' => 'sync'],
                    'database' => ['driver' => 'database', 'table' => 'jobs', 'queue' => 'default'],
                ],
                'failed' => ['driver' => 'null'],
            ],
            'session' => ['driver' => 'array', 'lifetime' => 1, 'cookie' => 'session'],
            'view' => ['paths' => [], 'compiled' => "$folder/storage"],
            'wide' => $wide,
        ];
        $files = new Filesystem();
        foreach (['bootstrap/cache', 'config', 'storage', 'vendor/composer'] as $path) {
            $files->ensureDirectoryExists("$folder/$path");
        }
        foreach ($config as $name => $values) {
            $files->replace("$folder/config/$name.php", '<?php return ' . var_export($values, true) . ';');
        }
        $files->replace("$folder/composer.json", '{"autoload": {"psr-4": {"App\\\\": "app/"}}}');
        $package = file_get_contents(__DIR__ . '/../../composer.json');
        $files->replace("$folder/vendor/composer/installed.json", "{\"packages\": [$package]}");
    }

    /** @param class-string<ExceptionHandler> $handler */
    public static function make(string $folder, string $handler = Foundation\Exceptions\Handler::class): Application
    {
        $app = new Application($folder);
        $app->singleton(HttpKernel::class, Foundation\Http\Kernel::class);
        $app->singleton(ConsoleKernel::class, Foundation\Console\Kernel::class);
        $app->singleton(ExceptionHandler::class, $handler);

        return $app;
    }
}
