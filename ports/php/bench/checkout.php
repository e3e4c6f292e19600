<?php

declare(strict_types=1);

// Times the design's workload: `checkout.php <contender> <file>`. Each line of input asks for that many more events,
// and is answered with the nanoseconds that one took.

use Monolog\Formatter\JsonFormatter;
use Monolog\Handler\StreamHandler;
use Monolog\Logger;
use Wide\Drains\FileDrain;
use Wide\Drains\StreamDrain;
use Wide\Request\RequestLifecycle;
use Wide\Wide;

require __DIR__ . '/../vendor/autoload.php';

[, $contender, $file] = $argv;

[$serve, $whole, $newId] = require __DIR__ . '/workload.php';

$stream = fopen($file, 'wb');
$newWide = static fn (array $options = []): RequestLifecycle => new RequestLifecycle(new Wide(
    $options + ['service' => 'shop', 'environment' => 'production', 'drains' => [new StreamDrain($stream)]],
));
$newMonolog = static fn (): Logger
    => new Logger('shop', [(new StreamHandler($stream))->setFormatter(new JsonFormatter())]);
$monolog = $newMonolog();
$requests = $newWide(match ($contender) {
    'wide, locked file' => ['drains' => [new FileDrain($file)]],
    'wide, no redaction' => ['redact' => false],
    default => [],
});

$emit = match ($contender) {
    'floor' => static fn (int $i)
        => fwrite($stream, json_encode($whole($i, $newId()), JSON_UNESCAPED_SLASHES) . "\n"),
    'Monolog' => static fn (int $i) => $monolog->info('request', $whole($i, $newId())),
    'Monolog, set up for each event' => static fn (int $i) => $newMonolog()->info('request', $whole($i, $newId())),
    'wide', 'wide, locked file', 'wide, no redaction' => static fn (int $i) => $serve($requests, $i),
    'wide, set up for each event' => static fn (int $i) => $serve($newWide(), $i),
};

for ($i = 0; ($count = (int) fgets(STDIN)) > 0;) {
    $start = hrtime(true);
    for ($end = $i + $count; $i < $end; $i++) {
        $emit($i);
    }
    echo (hrtime(true) - $start) / $count, "\n";
}
