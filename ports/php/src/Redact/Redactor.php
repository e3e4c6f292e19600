<?php

declare(strict_types=1);

namespace Wide\Redact;

use UnexpectedValueException;
use Wide\Globs;
use Wide\Limit\Limits;
use Wide\Utf8;

/**
 * Knows which names, paths and parts of a text are secret (SPEC 11).
 *
 * @internal
 */
final class Redactor
{
    public const MASK = '[REDACTED]';

    /** The specification's, and `PHP_AUTH_PW`, where PHP keeps the password of basic authentication. */
    private const SECRET_NAME = '/
        passw(?:or)?d | passphrase | ^(?:pass|pwd|ssn|phpauthpw)$
        | (?: secret | (?:api|private|secret|access|signing|encryption)key | (?:access|refresh|auth|api)token
            | authorization | cookie | credential | cardnumber | creditcard | cv[vc]2? | jwt ) (?:s|hash|value)?$
        | token(?:hash|value)?$
    /xD';

    /** A text that is one address and nothing else, as most that hold one are. */
    private const ONLY_AN_ADDRESS = '/^' . Clues::ADDRESS . '$/D';

    /** Part of an expression that is found in each text with a secret, and in the mark of a cut. May be empty. */
    public readonly string $clues;

    /** Matches those texts, and the ones that may need repair. */
    public readonly string $suspicion;

    /** Whether `allows()` or `masks()` can ever be true. */
    public readonly bool $judgesPaths;

    /** @var array<int|string, mixed> */
    private readonly array $keys;

    private readonly ?Globs $paths;
    private readonly ?Globs $allow;
    private ?Detectors $detectors = null;

    /** @param array<string, mixed> $options */
    public function __construct(private readonly array $options)
    {
        $this->keys = array_flip(array_map(self::fold(...), $options['keys'] ?? []));
        $this->paths = Globs::ofAny($options['paths'] ?? null, '.');
        $this->allow = Globs::ofAny($options['allow'] ?? null, '.');
        $this->judgesPaths = $this->paths !== null || $this->allow !== null;
        $this->clues = Clues::inText($options);
        $this->suspicion = "/[\\x80-\\xFF]|$this->clues/";
    }

    /** @return list<string> The user's own secret names, folded. */
    public function keys(): array
    {
        return array_map(strval(...), array_keys($this->keys));
    }

    /** Lowers the case, and drops every ASCII character that is not a letter or a digit. */
    public static function fold(string $name): string
    {
        return preg_replace('/[^a-z0-9\x80-\xFF]+/', '', strtolower($name));
    }

    public function isSecret(string $name): bool
    {
        $folded = self::fold($name);

        return isset($this->keys[$folded]) || (
            preg_match(self::SECRET_NAME, $folded) !== 0
            && !str_ends_with($folded, 'tofirsttoken')
            && !str_ends_with($folded, 'costpertoken')
        );
    }

    public function allows(string $path): bool
    {
        return $this->allow?->match($path) ?? false;
    }

    public function masks(string $path): bool
    {
        return $this->paths?->match($path) ?? false;
    }

    /** Cuts valid UTF-8 to `$bytes` and masks its secrets, also those that the cut runs through (SPEC 12.2). */
    public function mask(string $text, int $bytes): string
    {
        $head = $text;
        if (\strlen($text) > $bytes) {
            $head = Utf8::cut($text, $bytes);
            $text = Utf8::cut($text, $bytes + Limits::WINDOW_BYTES);
        }
        if (\preg_match(self::ONLY_AN_ADDRESS, $text) === 1) {
            return self::MASK;
        }
        if (preg_match($this->suspicion, $text) === 0) {
            return $head;
        }
        try {
            $spans = ($this->detectors ??= new Detectors($this->isSecret(...), $this->options))->spansIn($text);
        } catch (UnexpectedValueException) {
            // What could not be searched might hold anything.
            return self::MASK;
        }
        sort($spans);
        $masked = '';
        $done = -1;
        foreach ($spans as [$start, $end]) {
            if ($start >= strlen($head)) {
                break;
            }
            if ($start > $done) {
                $masked .= substr($head, max($done, 0), $start - max($done, 0)) . self::MASK;
            }
            $done = max($done, $end);
        }

        return $masked . substr($head, max($done, 0));
    }
}
