<?php

declare(strict_types=1);

namespace Wide\Tests;

use Random\Engine\Mt19937;
use Random\Randomizer;
use Wide\Globs;
use Wide\Request\RequestLifecycle;
use Wide\Tests\Support\TestCase;

/** Seeded property tests of what the port parses itself. */
final class ParsersTest extends TestCase
{
    private const TRACEPARENT = '00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01';
    private const NOISE = ['', '0', 'f', 'F', 'g', '-', ' ', ',', '%', '?', '#', '/', '\\', "\t", "\xff", 'é', '٣'];
    private const HEX = '0123456789abcdef';

    private Randomizer $random;

    protected function setUp(): void
    {
        parent::setUp();
        $this->random = new Randomizer(new Mt19937(13));
    }

    public function testRandomGlobsMatchAsSpecified(): void
    {
        $pieces = ['a', 'a', 'b', '/', '/', '*', '**', '/**', '.', '[', '~', '\\', 'é', "\n", "\xff"];
        $text = fn (): string
            => implode(array_map(fn () => $this->pick($pieces), range(0, $this->random->getInt(0, 6))));
        $matches = 0;
        for ($n = 0; $n < 2000; $n++) {
            $globs = new Globs([$glob = $text()], '/');
            foreach ([$text(), str_replace('*', $text(), $glob)] as $subject) {
                $matches += $expected = self::fits(explode('/', $glob), explode('/', $subject), '**', self::step(...));
                self::assertSame($expected, $globs->match($subject), "$glob on $subject");
                self::assertSame($expected, (fn () => $this->matchByWalking($subject))->call($globs), $glob);
            }
        }
        self::assertGreaterThan(500, $matches);
    }

    /** A matcher that tried every way to fill the stars would never end, or would give up. */
    public function testManyStarsNeitherHangNorMislead(): void
    {
        foreach (['**/a/' => 'a/', '*a' => 'a'] as $unit => $filler) {
            $globs = new Globs([str_repeat($unit, 30) . 'b*c'], '/');
            $subject = str_repeat($filler, 20_000);
            self::assertFalse($globs->match("{$subject}bcx"), $unit);
            self::assertTrue($globs->match("{$subject}bc"), $unit);
            self::assertTrue($globs->match(str_repeat($filler, 30) . 'b' . str_repeat('a', 20_000) . 'c'), $unit);
        }
        $behind = new Globs(['/**/a/**/a/**/a/**/b', '/a/**'], '/');
        self::assertTrue($behind->match(str_repeat('/a', 4000) . '/b/c'));
    }

    public function testGarbledHeadersAreTakenOnlyWhenValid(): void
    {
        $lifecycle = new RequestLifecycle($this->wide());
        $rest = substr(self::TRACEPARENT, 2);
        $zeros = [
            substr_replace(self::TRACEPARENT, str_repeat('0', 32), 3, 32),
            substr_replace(self::TRACEPARENT, str_repeat('0', 16), 36, 16),
        ];
        $samples = [self::TRACEPARENT, "01$rest-more", "ff$rest", ...$zeros, 'req-1', str_repeat('a', 128)];
        $allowed = implode([...range('a', 'z'), ...range('A', 'Z')]) . '0123456789_.:/+=-';
        for ($n = 0; $n < 2000; $n++) {
            $header = $this->garbled($samples) . $this->pick(['', '', '', "\n"]);
            $scope = $lifecycle->start('GET', $header, ['x-request-id' => $header, 'traceparent' => $header]);
            $passedOn = $scope->logger()->outgoingHeaders();
            $scope->end();

            $isSane = $header !== '' && strlen($header) <= 128 && strspn($header, $allowed) === strlen($header);
            self::assertSame($isSane, $passedOn['x-request-id'] === $header, $header);
            self::assertSame(self::isTraceparent($header), isset($passedOn['traceparent']), $header);
        }
        self::assertCount(2000, $this->memory->events);
    }

    public function testAGarbledLevelInTheEnvironmentMeansInfo(): void
    {
        $known = ['debug' => 'debug', 'warning' => 'warn', 'critical' => 'fatal'];
        $saved = $_ENV;
        try {
            for ($n = 0; $n < 300; $n++) {
                $name = $this->garbled(['debug', 'WARNING', 'Critical']);
                $_ENV = ['WIDE_LEVEL' => $name, 'WIDE_REGION' => $name, 'LOG_LEVEL' => 'error'];
                $this->memory->events = [];
                $log = $this->wide()->log();
                array_map(static fn ($level) => $log->$level('hello'), ['trace', 'debug', 'info', 'warn', 'fatal']);
                self::assertSame($known[strtolower($name)] ?? 'info', $this->memory->events[0]['level'], $name);
            }
        } finally {
            $_ENV = $saved;
        }
    }

    private function pick(array $choices): string
    {
        return $choices[$this->random->getInt(0, count($choices) - 1)];
    }

    /** A sample with up to three pieces replaced by noise, which is now and then very long. */
    private function garbled(array $samples): string
    {
        $text = $this->pick($samples);
        for ($edits = $this->random->getInt(0, 3); $edits > 0; $edits--) {
            $noise = str_repeat($this->pick(self::NOISE), $this->random->getInt(0, 99) ? 1 : 20_000);
            $text = substr_replace($text, $noise, $this->random->getInt(0, strlen($text)), $this->random->getInt(0, 1));
        }

        return $text;
    }

    private static function isTraceparent(string $header): bool
    {
        $parts = explode('-', $header, 5);
        $digits = array_slice($parts, 0, 4);

        return array_map(strlen(...), $digits) === [2, 32, 16, 2] && trim(implode($digits), self::HEX) === ''
            && $parts[0] !== 'ff' && trim($parts[1], '0') !== '' && trim($parts[2], '0') !== ''
            && !str_contains($header, "\n") && ($parts[0] !== '00' || count($parts) === 4);
    }

    private static function step(string $glob, string $step): bool
    {
        return self::fits(str_split($glob), str_split($step), '*', static fn ($a, $b) => $a === $b);
    }

    /** SPEC 8.5 by plain recursion, over steps or over characters. */
    private static function fits(array $glob, array $subject, string $wildcard, callable $same): bool
    {
        if ($glob === []) {
            return $subject === [];
        }
        $after = static fn (int $inGlob, int $inSubject): bool
            => self::fits(array_slice($glob, $inGlob), array_slice($subject, $inSubject), $wildcard, $same);

        return $glob[0] === $wildcard
            ? $after(1, 0) || ($subject !== [] && $after(0, 1))
            : $subject !== [] && $same($glob[0], $subject[0]) && $after(1, 1);
    }
}
