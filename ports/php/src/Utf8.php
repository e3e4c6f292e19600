<?php

declare(strict_types=1);

namespace Wide;

/**
 * Repairs and cuts text, with no need for mbstring.
 *
 * @internal
 */
final class Utf8
{
    /** Skips each whole character, and matches each maximal subpart of a broken one. */
    private const BROKEN = '/
        (?: [\xC2-\xDF] | (?&three) | (?&four)[\x80-\xBF] ) [\x80-\xBF] (*SKIP)(*FAIL)
        | (?<three> \xE0[\xA0-\xBF] | \xED[\x80-\x9F] | [\xE1-\xEC\xEE\xEF][\x80-\xBF] )
        | (?<four> \xF0[\x90-\xBF] | [\xF1-\xF3][\x80-\xBF] | \xF4[\x80-\x8F] ) [\x80-\xBF]?
        | [\x80-\xFF]
    /x';

    /** Puts U+FFFD in place of whatever is not UTF-8. */
    public static function repair(string $text): string
    {
        return \preg_match('//u', $text) === 1 ? $text : preg_replace(self::BROKEN, "\u{FFFD}", $text) ?? "\u{FFFD}";
    }

    /** The longest prefix of whole code points that fits in `$bytes`. */
    public static function cut(string $text, int $bytes): string
    {
        if (\strlen($text) <= $bytes) {
            return $text;
        }
        while ($bytes > 0 && (\ord($text[$bytes]) & 0xC0) === 0x80) {
            $bytes--;
        }

        return \substr($text, 0, $bytes);
    }
}
