<?php

declare(strict_types=1);

// The application's config/wide.php.
return [
    'service' => 'billing',
    'output' => 'php://stdout',
    'sampling' => ['rates' => ['info' => 0.1]],
    'exclude' => ['/health'],
];
