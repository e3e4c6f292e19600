<?php

declare(strict_types=1);

namespace Wide\Limit;

use Closure;
use Wide\Json;
use Wide\Redact\Clues;
use Wide\Redact\Redactor;

/**
 * Gives the line that `Sweep` would, for the usual event: one that is within every limit, and whose secrets are
 * strings. Walking an event in PHP costs several times what encoding it does, so this encodes first, and lets one
 * expression pass over all of the line but the few strings that need a closer look. It gives up on anything whose
 * treatment depends on its place in the event.
 *
 * @internal
 */
final class Shortcut
{
    private const MASK = '"' . Redactor::MASK . '"';

    private const STRING = '"(?:[^"\\\\]++|\\\\.)*+"';

    /** Names under which a string is exempt in some places, and searched in others. */
    private const EXEMPT = ['"request_id"' => 1, '"trace_id"' => 1, '"span_id"' => 1, '"parent_span_id"' => 1];

    private const MOST_VERDICTS = 1024;

    /** @var array<string, bool> For names that need no change, as JSON: whether each is secret. */
    private array $verdicts = [];

    private readonly string $pattern;
    private readonly Closure $lookAt;
    private bool $hasGivenUp = false;

    private function __construct(private readonly Limits $limits, private readonly ?Redactor $redactor)
    {
        $longest = min($limits->stringBytes, Limits::NAME_BYTES);
        $clues = $redactor?->clues ?? Clues::OF_A_CUT;
        $keys = $redactor?->keys() ?? [];
        // These two match the rest of a string that needs no look, with its closing quote.
        $text = '(?>' . Clues::HARMLESS_WORD . "\"|(?=[^\"\\\\]{0,$longest}+\")(?![^\"]*?(?:$clues))[^\"]*+\")";
        $name = '(?>' . Clues::plainSnakeCaseName($keys) . '(?<![a-z_]{257})"'
            . '|(?=' . Clues::anyPlainName($keys) . "\")$text)";

        $start = '^\{"wide":1,"timestamp":"[^"]*+","level":"\w++","request_id":"[^"]*+"';
        $plain = "[^\"]*+\"(?:$name:(?:\"$text|(?!\"))|$text(?!:))";
        $string = self::STRING;
        $address = $redactor === null ? '(*FAIL)' : "(?=[^\"]{0,$longest}+\")" . Clues::ADDRESS;
        $this->pattern = "~(?:$start)?+(?:$plain)*+[^\"]*+\\K($string)(?::(?:\"$address\"()|($string))?)?~A";
        $this->lookAt = $this->lookAt(...);
    }

    /** Null if the options make a value's treatment depend on its path, or any text a possible secret. */
    public static function for(Limits $limits, ?Redactor $redactor): ?self
    {
        return $redactor !== null && ($redactor->judgesPaths || $redactor->clues === '')
            ? null
            : new self($limits, $redactor);
    }

    /**
     * @param array<string, mixed> $event
     * @return string|null Null if the event needs the sweep.
     */
    public function lineOf(array $event): ?string
    {
        $limits = $this->limits;
        $line = Json::encodeIfSound($event, $limits->depth);
        if (
            $line === null
            || \strlen($line) > $limits->eventBytes
            || (\strlen($line) > $limits->members && \substr_count($line, ',') >= $limits->members)
            || isset($event['logs'][$limits->logs])
            || isset($event['truncated'])
        ) {
            return null;
        }
        $this->hasGivenUp = false;
        $line = \preg_replace_callback($this->pattern, $this->lookAt, $line);

        return $this->hasGivenUp || $line === null || \strlen($line) > $limits->eventBytes ? null : $line;
    }

    /**
     * @param list<string> $match A string that is an item or a name. Then, for a name, an empty group if its value is
     *     one e-mail address, or one more with its value if that is another string.
     */
    private function lookAt(array $match): string
    {
        $name = $match[1];
        if ($match[0] === $name) {
            return $this->masked($name);
        }
        $isSecret = $this->verdicts[$name] ?? $this->judge($name);
        if (!isset($match[2])) {
            $this->hasGivenUp = $this->hasGivenUp || $isSecret;

            return $match[0];
        }
        $member = "$name:" . ($isSecret || !isset($match[3]) ? self::MASK : $this->masked($match[3]));
        if (isset(self::EXEMPT[$name]) && $member !== $match[0]) {
            $this->hasGivenUp = true;
        }

        return $member;
    }

    private function judge(string $json): bool
    {
        $name = json_decode($json);
        $isSecret = $this->redactor?->isSecret($name) ?? false;
        $changes = strlen($name) > Limits::NAME_BYTES
            || ($this->redactor?->mask($name, Limits::NAME_BYTES) ?? $name) !== $name;
        if ($changes || ($isSecret && Role::isLibraryName($name))) {
            $this->hasGivenUp = true;
        } elseif (count($this->verdicts) < self::MOST_VERDICTS) {
            $this->verdicts[$json] = $isSecret;
        }

        return $isSecret;
    }

    private function masked(string $json): string
    {
        $text = \str_contains($json, '\\') ? \json_decode($json) : \substr($json, 1, -1);
        $most = $this->limits->stringBytes;
        $masked = $this->redactor?->mask($text, $most) ?? $text;
        if (\strlen($text) > $most || \strlen($masked) > $most || $text === Json::TRUNCATED) {
            $this->hasGivenUp = true;
        }

        return $masked === $text ? $json : \json_encode($masked, Json::FLAGS);
    }
}
