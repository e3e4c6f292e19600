<?php

declare(strict_types=1);

// The application's config/database.php.
return [
    'default' => 'pgsql',
    'connections' => ['pgsql' => ['driver' => 'pgsql', 'url' => env('DATABASE_URL')]],
];
