<?php

declare(strict_types=1);

// One request under PHP-FPM, which answers with the nanoseconds that logging took. Nothing is left from the request
// before, so that includes loading each class, from OPcache and through a class map as `composer install -o` makes one.

use Monolog\Formatter\JsonFormatter;
use Monolog\Handler\StreamHandler;
use Monolog\Logger;
use Wide\Drains\StreamDrain;
use Wide\Request\RequestLifecycle;
use Wide\Wide;

['CONTENDER' => $contender, 'OUTPUT' => $file, 'NUMBER' => $number, 'CLASS_MAP' => $map] = $_SERVER;
$classes = require $map;
spl_autoload_register(static function (string $class) use ($classes): void {
    if (isset($classes[$class])) {
        include $classes[$class];
    }
});
[$serve, $whole, $newId] = require __DIR__ . '/workload.php';

$start = hrtime(true);
if ($contender === 'Monolog') {
    $monolog = new Logger('shop', [(new StreamHandler($file))->setFormatter(new JsonFormatter())]);
    $monolog->info('request', $whole((int) $number, $newId()));
} else {
    // Composer includes these in every request.
    require __DIR__ . '/../src/early_shutdown.php';
    require __DIR__ . '/../src/functions.php';
    $wide = new Wide(['service' => 'shop', 'environment' => 'production', 'drains' => [new StreamDrain($file)]]);
    $serve(new RequestLifecycle($wide), (int) $number);
}
echo hrtime(true) - $start;
