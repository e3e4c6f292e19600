<?php

declare(strict_types=1);

// The design's workload, for wide and for a logger that does not accumulate.

use Wide\Request\RequestLifecycle;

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
$whole = static fn (int $i, string $id): array => [
    'service' => 'shop', 'environment' => 'production', 'request_id' => $id,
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

// What Ids::random() does, so that Monolog's request loads none of wide's classes.
$newId = static function (): string {
    $id = bin2hex(random_bytes(18));
    $id[8] = $id[13] = $id[18] = $id[23] = '-';
    $id[14] = '4';
    $id[19] = '89ab'[hexdec($id[19]) & 3];

    return $id;
};

return [$serve, $whole, $newId];
