<?php

declare(strict_types=1);

use Wide\Drains\HttpDrain;
use Wide\Drains\StreamDrain;

// The application's config/wide.php.
return [
    'service' => 'billing',
    'calls' => true,
    'drains' => [
        StreamDrain::class => ['stream' => 'php://stdout'],
        ...env('WIDE_URL') ? [HttpDrain::class => ['url' => env('WIDE_URL') . '/v1/events']] : [],
    ],
    'sampling' => ['rates' => ['info' => 0.1]],
    'exclude' => ['/health'],
];
