<?php

declare(strict_types=1);

namespace Wide\Calls;

/**
 * Makes a call's name of a statement, in linear time (SPEC 16.3).
 *
 * @internal
 */
final class SqlName
{
    /** Reading stops once the name has this many tokens and spaces. */
    private const MOST_PIECES = 20_000;

    /** An application runs the same few hundred statements over and over. One with its values in it never recurs. */
    private const MOST_REMEMBERED = 1000;
    private const LONGEST_REMEMBERED = 8192;

    /** @var array<string, string> */
    private static array $remembered = [];

    /** @var list<string> The tokens so far, and the spaces between them. */
    private array $pieces = [];

    /** @var list<array{start: int, holdsValues: bool}> The open brackets. */
    private array $brackets = [];

    /** The last token, in capitals. */
    private string $last = '';

    private bool $isAfterGap = false;
    private bool $isAfterRow = false;

    private function __construct(private readonly SqlDialect $dialect)
    {
    }

    public static function of(string $sql, SqlDialect $dialect): string
    {
        if (\strlen($sql) > self::LONGEST_REMEMBERED) {
            return (new self($dialect))->read($sql);
        }
        if (\count(self::$remembered) >= self::MOST_REMEMBERED) {
            self::$remembered = [];
        }

        return self::$remembered["$dialect->value $sql"] ??= (new self($dialect))->read($sql);
    }

    private function read(string $sql): string
    {
        $isType = false;
        foreach (SqlTokens::of($sql, $this->dialect) as $end => [$kind, $token]) {
            $next = $sql[$end] ?? '';
            if ($isType || ($token === '::' && $this->last === '?')) {
                // A value's cast goes with it, or a list of them would not fold.
                $isType = !$isType;
            } elseif ($kind === 'gap') {
                $this->isAfterGap = true;
            } elseif ($kind === 'value' || $this->standsForValue($token, $next)) {
                $this->add('?');
            } elseif (!$this->isSignOfNumber($token, $next)) {
                $this->add($token);
            }
            if (\count($this->pieces) >= self::MOST_PIECES) {
                break;
            }
        }

        return implode($this->pieces);
    }

    /** Whether a token stands for data where it is, though it is no literal by itself. */
    private function standsForValue(string $token, string $next): bool
    {
        return match (\strtolower($token)) {
            'true', 'false' => true,
            'null', 'default' => $this->isAtItem(),
            // SQLite reads a name in double quotes as a string if there is no such column.
            default => $token[0] === '"' && $this->dialect === SqlDialect::Sqlite && $next !== '.'
                && ($this->isAtItem() || \in_array($this->last, ['=', '<', '>', 'LIKE'], true)),
        };
    }

    private function isAtItem(): bool
    {
        return ($this->last === '(' || $this->last === ',') && (end($this->brackets)['holdsValues'] ?? false);
    }

    private function isSignOfNumber(string $token, string $next): bool
    {
        return ($token === '-' || $token === '+') && strspn($next, '0123456789.') === 1
            && in_array($this->last, ['(', ',', '[', '=', '<', '>'], true);
    }

    private function add(string $token): void
    {
        $last = $this->last;
        $isCloser = $token === ')' || $token === ']';
        $hasSpace = $last === ',' || ($this->isAfterGap && $last !== '' && $last !== '(' && $last !== '[');
        if ($hasSpace && !$isCloser && $token !== ',') {
            $this->pieces[] = ' ';
        }
        if ($token === '(' || $token === '[') {
            $holdsValues = $last === 'IN' || $last === 'VALUES' || ($last === ',' && $this->isAfterRow);
            $this->brackets[] = ['start' => \count($this->pieces), 'holdsValues' => $holdsValues];
        }
        $this->pieces[] = $token;
        $closed = $isCloser ? array_pop($this->brackets) : null;
        if ($closed !== null || $token === '?') {
            $this->dropIfRepeated($closed['start'] ?? \count($this->pieces) - 1);
        }
        if ($token !== ',') {
            $this->isAfterRow = $closed['holdsValues'] ?? false;
        }
        $this->last = \strtoupper($token);
        $this->isAfterGap = false;
    }

    /** Drops the pieces from `$start` on, with the comma before them, if they hold a `?` and also stand before that. */
    private function dropIfRepeated(int $start): void
    {
        $count = \count($this->pieces) - $start;
        if ($count < 1 || $start - 2 < $count || $this->pieces[$start - 2] !== ',') {
            return;
        }
        $item = \array_slice($this->pieces, $start);
        if (\in_array('?', $item, true) && $item === \array_slice($this->pieces, $start - 2 - $count, $count)) {
            // One by one, since `array_splice` would copy all that stays.
            while (\count($this->pieces) > $start - 2) {
                \array_pop($this->pieces);
            }
        }
    }
}
