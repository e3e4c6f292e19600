<?php

declare(strict_types=1);

// Prints the class map that `fpm.php` loads wide and Monolog by.

use Monolog\Logger;
use Psr\Log\LoggerInterface;
use Wide\Wide;

require __DIR__ . '/../vendor/autoload.php';

$map = [];
foreach ([Wide::class, Logger::class, LoggerInterface::class] as $member) {
    $class = new ReflectionClass($member);
    $folder = dirname($class->getFileName());
    foreach (new RecursiveIteratorIterator(new RecursiveDirectoryIterator($folder)) as $path => $file) {
        if ($file->getExtension() === 'php') {
            $map[$class->getNamespaceName() . strtr(substr($path, strlen($folder), -4), '/', '\\')] = $path;
        }
    }
}
echo '<?php return ', var_export($map, true), ';';
