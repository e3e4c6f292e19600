<?php

declare(strict_types=1);

namespace Wide\Tests\Limit;

use PHPUnit\Framework\Attributes\DataProvider;
use Random\Engine\Mt19937;
use Random\Randomizer;
use ReflectionClass;
use Wide\Json;
use Wide\Limit\DefaultPattern;
use Wide\Limit\Limits;
use Wide\Limit\Patterns;
use Wide\Limit\Shortcut;
use Wide\Limit\Sweep;
use Wide\Redact\Redactor;
use Wide\Tests\Support\TestCase;

final class ShortcutTest extends TestCase
{
    private const NAMES = [
        'password', 'passwd', 'passphrase', 'pass', 'pwd', 'ssn', 'secret', 'apikey', 'privatekey', 'accesstoken',
        'authorization', 'cookie', 'credential', 'cardnumber', 'creditcard', 'cvv', 'cvc2', 'jwt', 'token', 'tokens',
        'tofirsttoken', 'pin', 'größe', 'user', 'id', 'message', 'span_id', 'timings', '7', 'sk_live_abcdefghij',
        'phpauthpw', 'api_key', 'trace_id', 'otp', 'otpcode', 'mfacode', '2facode', 'recoverycode', 'backupcode',
        'verificationcode', 'orderid',
    ];

    private const TEXTS = [
        'ok', 'ann@example.com', 'logo@2x.png', '4242424242424242', '4222222222222', 'DE89370400440532013000',
        'whsec_abcdefgh', 'ghp_abcdefghijklmnopqrst', 'rk_test_abcdefgh', 'eyJabcdefg.h', 'Bearer a1', 'pwd=x',
        '"token": "t"', "\r\nCookie: a", 'x://a@', '10.0.0.1', '::1', '+4930123456', '[Truncated]', 'é', '\\', ':',
        ' ', '/', '$y$abcdefghijklmnopqrst', 'a@b.service', 'a@1.2.rc', 'pwd:x', 'pwd-:x', 'token: a1', 'otp :1',
        'pin: true', 'jwt":1', "jwt':1", 'jwt:\\"a', 'Cookie', 'pin', 'id=4242424242424242',
    ];

    public static function options(): iterable
    {
        yield 'the defaults' => [[], []];
        yield 'more secrets' => [['keys' => ['pin', 'größe', 'message', '7'], 'ip' => true, 'phone' => true], []];
        yield 'tight limits' => [[], ['string_bytes' => 32, 'depth' => 4, 'members' => 12]];
        yield 'no redaction' => [null, []];
    }

    #[DataProvider('options')]
    public function testAgreesWithTheSweepWheneverItAnswers(?array $redact, array $limits): void
    {
        [$redactor, $limits] = [$redact === null ? null : new Redactor($redact), Limits::from($limits)];
        [$shortcut, $sweep] = [Shortcut::for($limits, $redactor), new Sweep($limits, $redactor)];
        $random = new Randomizer(new Mt19937(1));
        $answers = 0;
        for ($count = 0; $count < 8000; $count++) {
            $event = ['wide' => 1, 'timestamp' => 't', 'level' => 'info', 'request_id' => '4242424242424242'];
            $event += ['span_id' => self::text($random), 'data' => self::value($random, 4)];
            if (($line = $shortcut->lineOf($event)) !== null) {
                $answers++;
                self::assertSame(Json::encode($sweep->run($event)), $line, json_encode($event));
            }
        }

        self::assertGreaterThan(500, $answers);
    }

    public function testTheDefaultPatternIsTheOneThatWouldBeBuilt(): void
    {
        $built = (new Patterns(Limits::from([]), new Redactor([])))->quick;
        if (getenv('RECORD_PATTERN')) {
            $file = (new ReflectionClass(DefaultPattern::class))->getFileName();
            $parts = array_map(static fn (string $part): string => var_export($part, true), str_split($built, 90));
            $source = strstr(file_get_contents($file), 'QUICK = ', true) . 'QUICK = ';
            file_put_contents($file, $source . implode("\n        . ", $parts) . ";\n}\n");
        }
        self::assertSame($built, DefaultPattern::QUICK, 'Write it anew with RECORD_PATTERN=1 npm test -- php');
    }

    /** Both ways start from the same clues, so they could agree on what those miss. */
    public function testTheCluesHideNoSecret(): void
    {
        $pieces = [
            'password', 'passphrase', 'token', 'pin', '_', '.', ':', ' ', '"', "'", '\\', 'a1', 'word', 'true', '$y$',
            'scrypt$', str_repeat('a', 20), str_repeat('a', 32) . ':' . str_repeat('b', 128),
        ];
        $options = ['keys' => ['pin']];
        [$quick, $thorough] = [new Redactor($options), new Redactor($options + ['patterns' => ['/(*FAIL)/']])];
        $shortcut = Shortcut::for(Limits::from([]), $quick);
        $random = new Randomizer(new Mt19937(2));
        $masked = 0;
        for ($count = 0; $count < 30_000; $count++) {
            $text = implode(array_map(static fn () => self::pick($random, $pieces), range(0, $random->getInt(1, 5))));
            $expected = $thorough->mask($text, 1000);
            $masked += (int) ($expected !== $text);
            if ($shortcut->lineOf(['a' => $text]) !== Json::encode(['a' => $expected])) {
                self::fail("$text is not $expected");
            }
        }

        self::assertGreaterThan(1000, $masked);
    }

    public function testTakesAnOrdinaryEventWithSecrets(): void
    {
        $event = ['user' => ['email' => 'ann@example.com', 'apiKey' => 'k', 'note' => 'pwd=x "é"', 'tags' => ['a']]];

        self::assertSame(
            '{"user":{"email":"[REDACTED]","apiKey":"[REDACTED]","note":"pwd=[REDACTED] \"é\"","tags":["a"]}}',
            Shortcut::for(Limits::from([]), new Redactor([]))->lineOf($event),
        );
    }

    public function testThePasswordOfBasicAuthenticationIsSecret(): void
    {
        $this->wide()->log()->info(['PHP_AUTH_PW' => 'hunter2', 'php_auth_pw' => 'hunter2']);

        self::assertHolds(['PHP_AUTH_PW' => '[REDACTED]', 'php_auth_pw' => '[REDACTED]'], $this->memory->events[0]);
    }

    private static function value(Randomizer $random, int $depth): mixed
    {
        return match ($random->getInt(0, $depth > 0 ? 8 : 2)) {
            0, 1 => self::text($random),
            2 => self::pick($random, [1, null, 1e-7, true]),
            3 => [self::value($random, $depth - 1), self::text($random)],
            4 => [self::spelling($random), self::value($random, $depth - 1)],
            5 => [self::pick($random, ['name', 'key']) => self::spelling($random), 'value' => self::value($random, 0)],
            default => Json::object([
                self::spelling($random) => self::value($random, $depth - 1),
                self::spelling($random) => self::text($random),
            ]),
        };
    }

    /** Spells a name in one of the ways that fold alike. */
    private static function spelling(Randomizer $random): string
    {
        $spell = static fn (string $letter): string => match ($random->getInt(0, 24)) {
            0 => strtoupper($letter),
            1, 2 => "_$letter",
            3 => $letter . self::pick($random, ['-', '.', ' ', '"', "\n"]),
            default => $letter,
        };
        $stem = implode(array_map($spell, mb_str_split(self::pick($random, self::NAMES))));

        return self::pick($random, ['', '', '', '', 'my_', str_repeat('n', 250)]) . $stem
            . self::pick($random, ['', '', '', 's', '_hash']);
    }

    private static function text(Randomizer $random): string
    {
        return self::pick($random, self::TEXTS) . ($random->getInt(0, 2) === 0 ? self::pick($random, self::TEXTS) : '');
    }

    private static function pick(Randomizer $random, array $choices): mixed
    {
        return $choices[$random->getInt(0, count($choices) - 1)];
    }
}
