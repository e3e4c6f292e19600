<?php

declare(strict_types=1);

namespace Wide\Conformance;

// Carries out the scenarios on standard input, as conformance/PROTOCOL.md describes.

use Wide\Config\InvalidOption;

require __DIR__ . '/../tests/autoload.php';

// A warning inside the port must fail the case, not pass unseen.
set_error_handler(static function (int $type, string $message, string $file, int $line): never {
    fwrite(STDERR, "$message in $file:$line\n");
    exit(1);
});

$scenario = null;
while (($line = fgets(STDIN)) !== false) {
    $op = json_decode($line, depth: 2048, flags: JSON_THROW_ON_ERROR);
    if ($op->op === 'init') {
        try {
            $scenario = new Scenario($op);
        } catch (InvalidOption) {
            echo '{"report":"rejected"}', "\n";
        }
    } elseif ($op->op === 'end') {
        $scenario = null;
        echo '{"end":true}', "\n";
    } else {
        $scenario?->perform($op);
    }
}
