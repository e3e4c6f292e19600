<?php

declare(strict_types=1);

namespace Wide\Tests\Surface;

use PHPUnit\Framework\Attributes\Group;
use Wide\Config\InvalidOption;
use Wide\Tests\Laravel\LaravelTestCase;
use Wide\Wide;

/** Later versions of PHP spell some types differently. */
#[Group('oldest')]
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

        $gone = array_diff($recorded, $present, ...array_map(self::narrowerForms(...), $present));
        self::assertSame([], $gone, 'Released programs may use these, which have gone or changed');
        if (getenv('RECORD_API')) {
            file_put_contents(self::SNAPSHOT, implode("\n", $recorded = $present) . "\n");
        }
        $added = array_diff($present, $recorded);
        self::assertSame([], $added, 'If these are to be kept for good, record them with RECORD_API=1 npm test -- php');
    }

    /** A signature without its last optional parameters, which it has widened. */
    private static function narrowerForms(string $line): array
    {
        $narrower = preg_replace('/(?:, |(?<=\())[^ (]+ \$\w+ = [^,()]+(?=\)(?:: \S+)?$)/', '', $line);

        return $narrower === $line ? [] : [$narrower, ...self::narrowerForms($narrower)];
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
