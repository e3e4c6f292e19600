<?php

declare(strict_types=1);

use Wide\Laravel\Collectors;

// A class's name stands for what the container makes of it, so that this file can be cached.
return [
    // When null, these come from WIDE_SERVICE, WIDE_LEVEL and their kin, and then from config/app.php.
    'service' => env('WIDE_SERVICE') ?: null,
    'environment' => env('WIDE_ENVIRONMENT') ?: null,
    'version' => env('WIDE_VERSION') ?: null,
    'commit' => env('WIDE_COMMIT') ?: null,
    'region' => env('WIDE_REGION') ?: null,
    'level' => null,

    // Where events go: a file, a stream such as php://stderr, or .wide/logs for files that rotate.
    'output' => env('WIDE_OUTPUT') ?: storage_path('logs/wide.ndjson'),

    // Wide\Drains\Drain classes, which replace 'output'. One that needs arguments is a key, with those as its value.
    'drains' => [], // [Wide\Drains\HttpDrain::class => ['url' => 'http://127.0.0.1:4318/v1/events']]

    // Whether each event lists the queries, HTTP requests, cache operations and queued jobs that it waited for.
    'calls' => filter_var($calls = env('WIDE_CALLS', false), FILTER_VALIDATE_BOOL, FILTER_NULL_ON_FAILURE) ?? $calls,

    // Whether each request, job and command is a span of a trace. When null, it follows 'calls'.
    'trace' => null,

    // The hosts whose requests carry the event's ids while 'calls' is on: true, false, or globs such as '**.internal'.
    'propagate' => true,

    // Which events are written. A Wide\Sample\Sampler class replaces these rules.
    'sampling' => [
        'rates' => [], // ['info' => 0.1]
        'keep' => [], // [['status' => 400], ['duration_ms' => 1000], ['path' => '/admin/**'], ['percentile' => 99]]
    ],
    'sampler' => null,

    // What is masked besides the built-in secrets (keys, paths, allow, patterns, ip, phone), or false for nothing.
    'redact' => [],

    // string_bytes, depth, members, logs and event_bytes.
    'limits' => [],

    'stacks' => true,

    // Wide\Enricher classes, which add fields to every event.
    'enrich' => [],

    // Wide\Laravel\Collector classes, which write to the current event as things happen.
    'collectors' => [
        Collectors\RouteCollector::class,
        Collectors\UserCollector::class,
        Collectors\QueryCollector::class,
        Collectors\CacheCollector::class,
        Collectors\HttpClientCollector::class,
    ],

    // Globs over the request's path. 'routes' maps globs to a 'service' and 'fields'.
    'include' => [],
    'exclude' => [],
    'routes' => [],

    // Whether errors are answered as application/problem+json. With 'auto' they are, except to a browser, and
    // except for an unexpected error while app.debug is on.
    'problems' => 'auto',

    // Commands that run for days. Their jobs and requests still get events.
    'exclude_commands' => [
        'queue:work', 'queue:listen', 'schedule:work', 'serve', 'tinker', 'horizon', 'horizon:supervisor',
        'horizon:work', 'octane:start',
    ],

    // Whether open events are written on exit, a fatal error, SIGTERM or SIGINT.
    'exit_hooks' => true,
];
