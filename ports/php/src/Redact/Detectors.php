<?php

declare(strict_types=1);

namespace Wide\Redact;

use Closure;
use UnexpectedValueException;

/**
 * Finds the secrets in a text (SPEC 11.2, 11.3). Each detector yields spans: a start and an end, in bytes.
 *
 * @internal
 */
final class Detectors
{
    private const KEY_PREFIX = '/\b(?:(?:[sr]k_(?:live|test)_|whsec_)[\w-]{8,}+'
        . '|(?:sk-|gh[pousr]_|github_pat_|glpat-|xox[abeprs]-|AIza)[\w-]{20,}+'
        . '|npm_[A-Za-z0-9]{36}|A[KS]IA[A-Z0-9]{16}\b)/';

    private const URL = '~://(?|[^\x00-\x20/?#:"]*+:(?!\d++[/?])([^\x00-\x20/"]+|[^\x00-\x20:"@]++)'
        . '|([^\x00-\x20/?#:"]+))@~';

    private const DOMAIN = '/(?:@|%40)(?![0-9]x\.)([A-Za-z0-9.\x{C0}-\x{24F}-]+\.[A-Za-z]{2,})/u';

    /** The part of an address before the `@`, read backwards byte by byte. */
    private const REVERSED_LOCAL_PART = '/^(?:[\w.%+-]|[\x80-\xBF][\xC3-\xC8]|[\x80-\x8F]\xC9){1,64}+/';

    private const CARD = '/\b(?<!\d\.)(?:\d{13,19}|\d{4}([ -])\d{4}\1\d{4}\1\d{4}|\d{4}([ -])\d{6}\2\d{4,5})\b/';

    private const ISSUER = '/^(?:4\d{12}(?:\d{3}){0,2}|(?:5[1-5]|2[2-7]|35)\d{14}|3[47]\d{13}|3[0689]\d{12}'
        . '|6(?:011|[245]\d\d)\d{12,15})$/D';

    private const IBAN = '/\b[A-Z]{2}\d\d(?:[A-Z0-9]{11,30}|(?: [A-Z0-9]{4}){2,7}(?: [A-Z0-9]{1,3})?)\b/';

    private const PHONE = '/(?<!\w)\+\d(?:[ .()-]{0,2}\d){7,14}\b/';

    /**
     * @param Closure(string): bool $isSecret Judges a name.
     * @param array<string, mixed> $options Those of `redact`.
     */
    public function __construct(private readonly Closure $isSecret, private readonly array $options)
    {
    }

    /**
     * @return list<array{int, int}> In no order.
     * @throws UnexpectedValueException If a search runs into one of PCRE's limits.
     */
    public function spansIn(string $text): array
    {
        $inUrls = array_map(static fn (array $match): array => self::span($match[1]), self::all(self::URL, $text));
        $spans = [
            ...$inUrls,
            ...self::privateKeys($text),
            ...self::webTokens($text),
            ...self::authorizations($text),
            ...$this->parameters($text),
            ...$this->quotedValues($text),
            ...$this->headerLines($text),
            ...self::addresses($text, array_flip(array_column($inUrls, 1))),
            ...self::cards($text),
            ...self::ibans($text),
            ...(empty($this->options['ip']) ? [] : self::ipAddresses($text)),
        ];
        $phone = empty($this->options['phone']) ? [] : [self::PHONE];
        foreach ([self::KEY_PREFIX, ...$phone, ...$this->options['patterns'] ?? []] as $pattern) {
            foreach (self::all($pattern, $text) as [$match]) {
                $spans[] = self::span($match);
            }
        }

        return array_values(array_filter($spans, static fn (array $span): bool => $span[1] > $span[0]));
    }

    /** @return iterable<array{int, int}> */
    private static function privateKeys(string $text): iterable
    {
        for ($end = 0; $begin = self::next('/-----BEGIN [A-Z ]{0,32}PRIVATE KEY-----/', $text, $end);) {
            [$start, $end] = self::span($begin[0]);
            $closing = self::next('/-----END [A-Z ]{0,32}-----/', $text, $end);
            $end = $closing ? self::span($closing[0])[1] : strlen($text);

            yield [$start, $end];
        }
    }

    /** @return iterable<array{int, int}> */
    private static function webTokens(string $text): iterable
    {
        foreach (self::all('/\beyJ[\w-]{7,}+(?:\.{1,2}[\w-]++){0,4}/', $text) as [$match]) {
            if (str_contains($match[0], '.')) {
                yield self::span($match);
            }
        }
    }

    /** @return iterable<array{int, int}> */
    private static function authorizations(string $text): iterable
    {
        for ($from = 0; $match = self::next('#\b(bearer|basic) ++([\w.~+/=-]*[\w~+/=-])#i', $text, $from);) {
            [, [$scheme], [$credential, $from]] = $match;
            $isProse = preg_match('/^[A-Za-z][a-z-]{0,14}$/D', $credential) === 1;
            $fitsScheme = strtolower($scheme) === 'bearer'
                || (strlen($credential) % 4 === 0 && preg_match('#^[A-Za-z0-9+/]{6,}+={0,2}$#D', $credential) === 1);
            if ($fitsScheme && !$isProse) {
                yield self::span($match[2]);
                $from += strlen($credential);
            }
        }
    }

    /** @return iterable<array{int, int}> */
    private function parameters(string $text): iterable
    {
        for ($from = 0; ($sign = strpos($text, '=', $from)) !== false;) {
            $from = $sign + 1;
            $name = self::nameBefore($text, $sign);
            $start = $sign - strlen($name);
            $isSecretInQuery = $start > 0 && str_contains('?&', $text[$start - 1])
                && preg_match('/^(?:key|sig|auth)$|signature$/D', Redactor::fold($name)) === 1;
            if ($isSecretInQuery || ($name !== '' && ($this->isSecret)($name))) {
                $value = self::next('/\G(?|"([^"]*)|\'([^\']*)|([^\x00-\x20&;"\'<>]*))/', $text, $from);
                [$start, $from] = self::span($value[1]);

                yield [$start, $from];
            }
        }
    }

    /** @return iterable<array{int, int}> */
    private function quotedValues(string $text): iterable
    {
        for ($from = 0; $match = self::next('/["\']? ?: ?(["\'])/', $text, $from);) {
            [[, $start], [$quote, $from]] = $match;
            if (($this->isSecret)(self::nameBefore($text, $start))) {
                $value = self::next("/\\G(?:[^$quote\\\\]++|\\\\.?)*+/s", $text, $from + 1);
                [$start, $from] = self::span($value[0]);

                yield [$start, $from];
            }
        }
    }

    /** @return iterable<array{int, int}> */
    private function headerLines(string $text): iterable
    {
        foreach (self::all('/\r\n([\w-]{1,64}+): ([^\r\n]++)/', $text) as [, [$name], $value]) {
            if (($this->isSecret)($name)) {
                yield self::span($value);
            }
        }
    }

    /**
     * @param array<int, mixed> $inUrls By position, each `@` that ends the credentials of a URL.
     * @return iterable<array{int, int}>
     */
    private static function addresses(string $text, array $inUrls): iterable
    {
        foreach (self::all(self::DOMAIN, $text) as [$match]) {
            [$sign, $end] = self::span($match);
            $before = strrev(substr($text, max($sign - 128, 0), min($sign, 128)));
            if (!isset($inUrls[$sign]) && $local = self::next(self::REVERSED_LOCAL_PART, $before, 0)) {
                yield [$sign - strlen($local[0][0]), $end];
            }
        }
    }

    /** @return iterable<array{int, int}> */
    private static function cards(string $text): iterable
    {
        for ($from = 0; $match = self::next(self::CARD, $text, $from);) {
            [$start, $end] = self::span($match[0]);
            $digits = str_replace([' ', '-'], '', $match[0][0]);
            $from = $start + 1;
            if (preg_match(self::ISSUER, $digits) === 1 && Checksums::passesLuhn($digits)) {
                yield [$start, $from = $end];
            }
        }
    }

    /** @return iterable<array{int, int}> */
    private static function ibans(string $text): iterable
    {
        for ($from = 0; $match = self::next(self::IBAN, $text, $from); $from = $start + 1) {
            [[$candidate, $start]] = $match;
            while (strlen($compact = str_replace(' ', '', $candidate)) >= 15) {
                if (Checksums::passesMod97($compact)) {
                    yield [$start, $start + strlen($candidate)];
                    break;
                }
                $candidate = substr($candidate, 0, (int) strrpos($candidate, ' '));
            }
        }
    }

    /** @return iterable<array{int, int}> */
    private static function ipAddresses(string $text): iterable
    {
        foreach (self::all('/\b\d{1,3}+(?:\.\d{1,3}+\b){3,}+/', $text) as [$match]) {
            $parts = explode('.', $match[0], 5);
            $isVersion = $match[1] >= 2 && preg_match('~^[A-Za-z]/~', substr($text, $match[1] - 2, 2)) === 1;
            if (count($parts) === 4 && max(array_map(intval(...), $parts)) <= 255 && !$isVersion) {
                yield self::span($match);
            }
        }
        foreach (self::all('/(?<![\w:])[0-9A-Fa-f:]{3,39}+(?![\w:])/', $text) as [$match]) {
            [$colons, $gaps] = [substr_count($match[0], ':'), substr_count($match[0], '::')];
            $isMalformed = preg_match('/^\D*$|:::|[^:]{5}|^:[^:]|[^:]:$/D', $match[0]) === 1;
            if (!$isMalformed && ($gaps === 0 ? $colons === 7 : $gaps === 1 && $colons <= 7)) {
                yield self::span($match);
            }
        }
    }

    private static function nameBefore(string $text, int $end): string
    {
        $before = substr($text, max($end - 64, 0), min($end, 64));

        return substr($before, strlen(rtrim($before, 'a..zA..Z0..9_.-')));
    }

    /**
     * @param array{string, int} $group
     * @return array{int, int}
     */
    private static function span(array $group): array
    {
        return [$group[1], $group[1] + strlen($group[0])];
    }

    /** @return list<array{string, int}> The groups of the next match; none if there is no match. */
    private static function next(string $pattern, string $text, int $from): array
    {
        if (preg_match($pattern, $text, $groups, PREG_OFFSET_CAPTURE, $from) === false) {
            throw new UnexpectedValueException(preg_last_error_msg());
        }

        return $groups;
    }

    /** @return list<list<array{string, int}>> */
    private static function all(string $pattern, string $text): array
    {
        if (preg_match_all($pattern, $text, $matches, PREG_OFFSET_CAPTURE | PREG_SET_ORDER) === false) {
            throw new UnexpectedValueException(preg_last_error_msg());
        }

        return $matches;
    }
}
