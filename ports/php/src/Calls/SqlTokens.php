<?php

declare(strict_types=1);

namespace Wide\Calls;

use Generator;

/**
 * Splits SQL as its dialect does, as far as that tells values from all else (SPEC 16.3). A quote or a comment that is
 * never closed runs to the end, so that none of it is shown.
 *
 * @internal
 */
final class SqlTokens
{
    private const SPACE = '[\x00-\x20]++';
    private const BLOCK_COMMENT = '/\*(?:[^*]++|\*(?!/))*+(?:\*/)?';
    private const PREFIX = '(?i:[ENXB]|U&|_\w{1,16})?';
    private const STRING = "'(?:[^']++|'')*+'?";
    private const ESCAPING_STRING = "'(?:[^'\\\\]++|''|\\\\.?)*+'?";
    private const DOLLAR_STRING = '(\$(?:[A-Za-z_\x80-\xFF][\w\x80-\xFF]*+)?\$)(?:[^$]++|(?!\1)\$)*+\1?';
    private const NUMBER_OR_PLACEHOLDER = '\.?\d[\w.]*+(?:(?<=[eE])[+-]\d++)?|\?\d*+|[:@$]\w++';
    private const IN_DOUBLE_QUOTES = '"(?:[^"]++|"")*+"?';
    private const IN_BACKTICKS = '`(?:[^`]++|``)*+`?';
    private const WORD_OR_SIGN = '[A-Za-z_\x80-\xFF][\w$\x80-\xFF]*+|::|@@\w*+|.';

    private const PATTERNS = [
        'postgres' => '~(*:gap)(?:' . self::SPACE . '|--[^\n]*+)|(*:nesting)/\*'
            . '|(*:value)(?:[Ee]' . self::ESCAPING_STRING . '|' . self::PREFIX . self::STRING
            . '|' . self::DOLLAR_STRING . '|' . self::NUMBER_OR_PLACEHOLDER . ')'
            . '|(*:other)(?:' . self::IN_DOUBLE_QUOTES . '|' . self::WORD_OR_SIGN . ')~As',
        'mysql' => '~(*:gap)(?:' . self::SPACE . '|' . self::BLOCK_COMMENT . '|(?:--(?![^\x00-\x20])|#)[^\n]*+)'
            . '|(*:value)(?:' . self::PREFIX . self::ESCAPING_STRING . '|"(?:[^"\\\\]++|""|\\\\.?)*+"?'
            . '|' . self::NUMBER_OR_PLACEHOLDER . ')'
            . '|(*:other)(?:' . self::IN_BACKTICKS . '|' . self::WORD_OR_SIGN . ')~As',
        'sqlite' => '~(*:gap)(?:' . self::SPACE . '|' . self::BLOCK_COMMENT . '|--[^\n]*+)'
            . '|(*:value)(?:' . self::PREFIX . self::STRING . '|' . self::NUMBER_OR_PLACEHOLDER . ')'
            . '|(*:other)(?:' . self::IN_DOUBLE_QUOTES . '|' . self::IN_BACKTICKS . '|\[[^\]]*+\]?'
            . '|' . self::WORD_OR_SIGN . ')~As',
    ];

    /**
     * A gap is white space or a comment, and a value is a literal or a placeholder.
     *
     * @return Generator<int, array{'gap'|'value'|'other', string}> Each token's kind and text, by where it ends.
     */
    public static function of(string $sql, SqlDialect $dialect): Generator
    {
        $pattern = self::PATTERNS[$dialect->value];
        for ($at = 0; $at < \strlen($sql);) {
            // What is too long for PCRE is a literal, or might be.
            if (\preg_match($pattern, $sql, $match, 0, $at) !== 1) {
                yield \strlen($sql) => ['value', ''];

                return;
            }
            if ($match['MARK'] === 'nesting') {
                yield ($at = self::endOfNestedComment($sql, $at)) => ['gap', ''];
            } else {
                yield ($at += \strlen($match[0])) => [$match['MARK'], $match[0]];
            }
        }
    }

    private static function endOfNestedComment(string $sql, int $at): int
    {
        $depth = 0;
        while (preg_match('~/\*|\*/~', $sql, $match, PREG_OFFSET_CAPTURE, $at) === 1) {
            $at = $match[0][1] + 2;
            if (($depth += $match[0][0] === '/*' ? 1 : -1) === 0) {
                return $at;
            }
        }

        return strlen($sql);
    }
}
