<?php

declare(strict_types=1);

use Wide\Finish\ExitHooks;

// A framework registers its shutdown function before any package boots. Out of memory, that one dies in turn, and PHP
// then runs no other. So this comes first, with the autoloader. It does nothing unless the exit hooks are on.
register_shutdown_function(static fn () => class_exists(ExitHooks::class, autoload: false) && ExitHooks::makeRoom());
