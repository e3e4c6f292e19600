<?php

declare(strict_types=1);

namespace Wide\Redact;

/**
 * Parts of regular expressions that tell cheaply what cannot be a secret. Each may doubt what is harmless, but none
 * may pass what `Redactor` would mask.
 *
 * @internal
 */
final class Clues
{
    /** The mark of a cut, which is no secret but must be listed. */
    public const OF_A_CUT = '\[Tr';

    /** What a domain neither starts nor ends with, as in `logo@2x.png`, `pkg@1.0.0-beta.rc` and `a@tty1.service`. */
    public const NO_SCALE_OR_VERSION = '(?![0-9]x\.|v?[0-9]++\.[0-9])';
    public const NO_SYSTEMD_UNIT = '(?<!\.service|\.socket|\.timer|\.target|\.mount|\.slice|\.scope)';

    /** An e-mail address that is masked whole. */
    public const ADDRESS = '[\w.+-]{1,64}+@' . self::NO_SCALE_OR_VERSION . '[A-Za-z0-9.-]+\.[A-Za-z]{2,}+'
        . self::NO_SYSTEMD_UNIT;

    /** A label in double quotes. It is no part of `inText()`, which would find it after each name of a JSON line. */
    public const OF_A_QUOTED_LABEL = '":';

    /** The usual spellings of the commonest secret names. */
    public const COMMON_SECRET_NAME = '(?:password|secret|(?:access_|refresh_)?token|api_key|authorization|cookie)';

    /** A text that is too short for any secret made of these characters, or one word that starts as no key does. */
    public const HARMLESS_WORD = '(?:[\w/-]{0,12}+|(?!' . self::KEY_PREFIX . ')[a-z]\w{12,31}+)';

    /** What `inText()` gives for no options. */
    public const BUILT_IN = self::OF_A_CUT . '|' . self::IN_TEXT;

    private const KEY_PREFIX = '[sr]k_|whsec_|g[hi]|npm_';

    /** One of these is found in each built-in secret. */
    private const IN_TEXT = '[@=\r$]|%40|:(?:[ "\'\\\\]|(?<=[ \'deDE_.-]:)|[0-9a-f]{128})'
        . '|-----B|eyJ|(?i:b(?:earer|asic) )|k_[lt]|whsec_|sk-|gh[pousr]_'
        . '|github_p|glpat-|xox|AIza|npm_|A[KS]IA|\d{4}[ -]?\d{4}|[A-Z]{2}\d\d';

    /**
     * Steps over a letter unless it starts a fragment of a secret name: seCRET, CREDential, CARDNumber, CVv, KEY,
     * toKEN, cooKIE, passWORd, pWD, passpHRAse, authoriZation, JWt, OTP, mFACode, recoVERY, VERIfication, bacKUP.
     * Each starts at its rarest letter, since the search stops at every one. A `~` stands for the separators that
     * folding drops.
     */
    private const NO_FRAGMENT = 'c(?!~(?:r~e~[td]|a~r~d~n|v))|k(?!~(?:e~[yn]|i~e|u~p))|w(?!~(?:o~r|d))'
        . '|h(?!~r~a)|z(?!~a)|j(?!~w)|o(?!~t~p)|f(?!~a~c~o)|v(?!~e~r~(?:y~c|i~f))';

    /** How the secret names start that hold no such fragment. */
    private const WHOLE_NAMES = 'p~(?:a~s~s|h~p)|s~s~n';

    /**
     * @param array<string, mixed> $options Those of `redact`.
     * @return string Is found in each text that needs a search. Empty if every text does.
     */
    public static function inText(array $options): string
    {
        return empty($options['patterns'])
            ? self::BUILT_IN
                . (empty($options['ip']) ? '' : '|:|\d\.\d') . (empty($options['phone']) ? '' : '|\+\d')
            : '';
    }

    /**
     * @param list<string> $keys The user's own secret names, folded.
     * @return string Matches a name in snake_case that is no secret and holds none, up to any other character.
     */
    public static function plainSnakeCaseName(array $keys): string
    {
        $start = '(?!_|' . self::KEY_PREFIX . '|' . self::wholeNames($keys) . ')';

        return str_replace('~', '_*+', $start . '(?:[abdegilmnp-uxy_]++|' . self::NO_FRAGMENT . ')*+');
    }

    /**
     * @param list<string> $keys
     * @return string Matches any name that is no secret, up to a quote.
     */
    public static function anyPlainName(array $keys): string
    {
        $name = '(?!~(?:' . self::wholeNames($keys) . '))(?:[^ckwhzjofv"]++|' . self::NO_FRAGMENT . ')*+';

        return str_replace('~', '[^a-z0-9"\x80-\xFF]*+', "(?i:$name)");
    }

    /** @param list<string> $keys */
    private static function wholeNames(array $keys): string
    {
        $spell = static fn (string $name): string => '|' . implode('~', str_split($name)) . '~"';

        return self::WHOLE_NAMES . implode(array_map($spell, $keys));
    }
}
