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

    /** A text that is one address and nothing else, as most that hold one are. */
    private const ONLY_AN_ADDRESS = '/^' . Clues::ADDRESS . '$/D';

    private const SUSPICIOUS = '/[\x80-\xFF]|' . Clues::OF_A_QUOTED_LABEL . '|';

    // The defaults are those of no options, with which most servers build one for each request. None changes later.

    /** Whether it was given no option, and so knows the built-in secrets and no others. */
    public bool $isBuiltIn = true;

    /** Part of an expression that is found in each text with a secret, and in the mark of a cut. May be empty. */
    public string $clues = Clues::BUILT_IN;

    /** Matches those texts, and the ones that may need repair. */
    public string $suspicion = self::SUSPICIOUS . Clues::BUILT_IN . '/';

    /** Whether `allows()` or `masks()` can ever be true. */
    public bool $judgesPaths = false;

    public readonly Names $names;

    private ?Globs $paths = null;
    private ?Globs $allow = null;
    private ?Detectors $detectors = null;

    /** @param array<string, mixed> $options */
    public function __construct(private readonly array $options)
    {
        $this->names = new Names($options['keys'] ?? []);
        if ($options !== [] && array_filter($options) !== []) {
            $this->isBuiltIn = false;
            $this->paths = Globs::ofValues($options['paths'] ?? []);
            $this->allow = Globs::ofValues($options['allow'] ?? []);
            $this->judgesPaths = $this->paths !== null || $this->allow !== null;
            $this->clues = Clues::inText($options);
            $this->suspicion = self::SUSPICIOUS . "$this->clues/";
        }
    }

    /** Whether it has secrets besides the built-in ones. */
    public function masksMoreThanDefault(): bool
    {
        return array_filter(array_diff_key($this->options, ['allow' => true])) !== [];
    }

    public function allows(string $path): bool
    {
        return $this->allow?->match($path) ?? false;
    }

    public function masks(string $path): bool
    {
        return $this->paths?->match($path) ?? false;
    }

    /**
     * Cuts valid UTF-8 to `$bytes` and masks its secrets, also those that the cut runs through (SPEC 12.2).
     *
     * @param string $member The name that the text stands under, if any.
     */
    public function mask(string $text, int $bytes, string $member = ''): string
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
            $spans = ($this->detectors ??= new Detectors($this->names, $this->options))->spansIn($text, $member);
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
