<?php

declare(strict_types=1);

// Times the design's workload: `checkout.php <contender> <file>`. Each line of input asks for that many more events,
// and is answered with the nanoseconds that one took.

use Monolog\Formatter\JsonFormatter;
use Monolog\Handler\StreamHandler;
use Monolog\Logger;
use Wide\Drains\FileDrain;
use Wide\Drains\StreamDrain;
use Wide\Request\Ids;
use Wide\Request\RequestLifecycle;
use Wide\Wide;

require __DIR__ . '/../vendor/autoload.php';

[, $contender, $file] = $argv;

$serve = static function (RequestLifecycle $requests, int $i): void {
    $scope = $requests->start('POST', '/checkout');
    $log = $scope->logger();
    $log->set(['user' => [
        'id' => "usr_$i", 'plan' => $i & 1 ? 'pro' : 'free', 'email' => "u$i@example.com",
        'account_age_days' => $i % 900,
    ]]);
    $log->set(['cart' => [
        'id' => "cart_$i", 'items' => 1 + $i % 7, 'total_cents' => 999 + $i, 'currency' => 'EUR', 'coupon' => null,
    ]]);
    $log->set(['payment' => [
        'provider' => 'stripe', 'method' => 'card', 'attempt' => 1, 'latency_ms' => 80 + $i % 50, 'token' => "tok_$i",
    ]]);
    $log->set([
        'user' => ['returning' => true], 'flags' => ['new_checkout' => true, 'express' => false],
        'tags' => ['web', 'eu'],
    ]);
    $scope->responded(200);
    $scope->end();
};

// A logger that does not accumulate is handed the finished event, as one literal.
$whole = static fn (int $i): array => [
    'service' => 'shop', 'environment' => 'production', 'request_id' => Ids::random(),
    'duration_ms' => 0, 'outcome' => 'ok',
    'http' => ['method' => 'POST', 'path' => '/checkout', 'status' => 200],
    'user' => [
        'id' => "usr_$i", 'plan' => $i & 1 ? 'pro' : 'free', 'email' => "u$i@example.com",
        'account_age_days' => $i % 900, 'returning' => true,
    ],
    'cart' => [
        'id' => "cart_$i", 'items' => 1 + $i % 7, 'total_cents' => 999 + $i, 'currency' => 'EUR', 'coupon' => null,
    ],
    'payment' => [
        'provider' => 'stripe', 'method' => 'card', 'attempt' => 1, 'latency_ms' => 80 + $i % 50, 'token' => "tok_$i",
    ],
    'flags' => ['new_checkout' => true, 'express' => false],
    'tags' => ['web', 'eu'],
];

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
    'floor' => static fn (int $i) => fwrite($stream, json_encode($whole($i), JSON_UNESCAPED_SLASHES) . "\n"),
    'Monolog' => static fn (int $i) => $monolog->info('request', $whole($i)),
    'Monolog, set up for each event' => static fn (int $i) => $newMonolog()->info('request', $whole($i)),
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
