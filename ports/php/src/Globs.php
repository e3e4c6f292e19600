<?php

declare(strict_types=1);

namespace Wide;

/**
 * A set of globs over request paths or value paths (SPEC 8.5).
 *
 * @internal
 */
final class Globs
{
    private readonly string $pattern;

    /** @param list<string> $globs */
    public function __construct(array $globs, private readonly string $separator)
    {
        $between = preg_quote($separator, '~');
        $toPattern = static fn (string $step): string => $step === '**'
            ? "(?:$between.*)?"
            : $between . preg_replace('~(?:\\\\\*)+~', "[^$between]*", preg_quote($step, '~'));
        $patterns = array_map(
            static fn (string $glob): string => implode(array_map($toPattern, explode($separator, $glob))),
            $globs,
        );
        $this->pattern = '~^(?:' . implode('|', $patterns) . ')\z~s';
    }

    /** @param list<string>|null $globs */
    public static function ofAny(?array $globs, string $separator): ?self
    {
        return $globs ? new self($globs, $separator) : null;
    }

    /** `$ifUndecided` is the answer when the match runs into one of PCRE's limits. */
    public function match(string $subject, bool $ifUndecided = false): bool
    {
        $result = preg_match($this->pattern, $this->separator . $subject);

        return $result === false ? $ifUndecided : $result === 1;
    }
}
