<?php

declare(strict_types=1);

namespace Wide\Tests\Surface;

use Wide\Config\InvalidOption;
use Wide\Tests\Laravel\LaravelTestCase;
use Wide\Wide;

final class ApiTest extends LaravelTestCase
{
    private const SNAPSHOT = __DIR__ . '/../../api.txt';

    public function testTheApiIsAsRecorded(): void
    {
        $this->boot();
        $laravelKeys = array_map(static fn (string $key) => "laravel wide.$key", array_keys(config('wide')));
        $present = [...PublicApi::lines(), ...PublicApi::symfonyKeys(), ...$laravelKeys, ...self::options()];
        sort($present, SORT_STRING);
        $recorded = file(self::SNAPSHOT, FILE_IGNORE_NEW_LINES);

        $gone = array_diff($recorded, $present);
        self::assertSame([], $gone, 'Released programs may use these, which have gone or changed');
        if (getenv('RECORD_API')) {
            file_put_contents(self::SNAPSHOT, implode("\n", $recorded = $present) . "\n");
        }
        $added = array_diff($present, $recorded);
        self::assertSame([], $added, 'If these are to be kept for good, record them with RECORD_API=1 npm test -- php');
    }

    /** Options are keys of arrays, which reflection does not see. The refusal of an unknown one lists them. */
    private static function options(): iterable
    {
        $unknown = ['?' => 1];
        $places = [
            '' => $unknown,
            'sampling.' => ['sampling' => $unknown],
            'sampling.keep.' => ['sampling' => ['keep' => [$unknown]]],
            'redact.' => ['redact' => $unknown],
            'limits.' => ['limits' => $unknown],
        ];
        foreach ($places as $prefix => $options) {
            try {
                new Wide($options);
            } catch (InvalidOption $refusal) {
                foreach (explode(', ', explode('Use any of: ', $refusal->problem)[1]) as $name) {
                    yield "option $prefix$name";
                }
            }
        }
    }
}
