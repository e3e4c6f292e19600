<?php

declare(strict_types=1);

// The tests run on the oldest frameworks and on the latest. The launcher of the latter names their autoloader.
require_once getenv('PHP_AUTOLOADER') ?: __DIR__ . '/../vendor/autoload.php';
