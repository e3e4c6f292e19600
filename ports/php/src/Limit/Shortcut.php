<?php

declare(strict_types=1);

namespace Wide\Limit;

use Wide\Json;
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

    /** Names under which a string is exempt in some places, and searched in others. */
    private const EXEMPT = ['"request_id"' => 1, '"trace_id"' => 1, '"span_id"' => 1, '"parent_span_id"' => 1];

    private const MOST_VERDICTS = 1024;

    /** @var array<string, bool> For names that need no change, as JSON: whether each is secret. */
    private array $verdicts = [];

    private readonly string $quickPattern;
    private ?Patterns $patterns = null;
    private bool $hasGivenUp = false;

    private function __construct(private readonly Limits $limits, private readonly ?Redactor $redactor)
    {
        $this->quickPattern = $redactor?->isBuiltIn && $limits->stringBytes >= Limits::NAME_BYTES
            ? DefaultPattern::QUICK
            : $this->patterns()->quick;
    }

    /** Null if the options make a value's treatment depend on its path, or any text a possible secret. */
    public static function for(Limits $limits, ?Redactor $redactor): ?self
    {
        return $redactor?->isBuiltIn === false && ($redactor->judgesPaths || $redactor->clues === '')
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
        $masked = \preg_replace($this->quickPattern, self::MASK, $line) ?? $line;
        $isDone = $masked[-1] === '"';
        // The quick pattern passes no item that may be a secret name, but it knows nothing of the member `value`.
        // That is sought without its first quote, since the search stops at each occurrence of the first byte.
        if ((!$isDone || \str_contains($line, 'value":')) && $this->mayNameANeighbour($line)) {
            return null;
        }
        $masked = $isDone ? \substr_replace($masked, '}', -\strlen(self::MASK)) : $this->lookOver($line);

        return $masked === null || \strlen($masked) > $limits->eventBytes ? null : $masked;
    }

    private function patterns(): Patterns
    {
        return $this->patterns ??= new Patterns($this->limits, $this->redactor);
    }

    private function mayNameANeighbour(string $line): bool
    {
        $pattern = $this->patterns()->neighbours;
        $found = $pattern === null ? 0 : \preg_match_all($pattern, $line, $matches);

        return $found === false || ($found > 0 && array_filter($matches[1], $this->redactor->names->isSecret(...)));
    }

    private function lookOver(string $line): ?string
    {
        $this->hasGivenUp = false;
        $line = preg_replace_callback($this->patterns()->suspects, $this->lookAt(...), $line);

        return $this->hasGivenUp ? null : $line;
    }

    /** @param list<string> $match A string that is an item, or a name with its value if that is a string. */
    private function lookAt(array $match): string
    {
        $name = $match[1];
        if ($match[0] === $name) {
            $item = $this->masked($name, '');
            // Whether digits are a card hangs on the name above the list.
            $this->hasGivenUp = $this->hasGivenUp || ($item !== $name && trim($name, '"0..9') === '');

            return $item;
        }
        $isSecret = $this->verdicts[$name] ?? $this->judge($name);
        if (!isset($match[2])) {
            $this->hasGivenUp = $this->hasGivenUp || $isSecret;

            return $match[0];
        }
        $member = "$name:" . ($isSecret ? self::MASK : $this->masked($match[2], json_decode($name)));
        if (isset(self::EXEMPT[$name]) && $member !== $match[0]) {
            $this->hasGivenUp = true;
        }

        return $member;
    }

    private function judge(string $json): bool
    {
        $name = json_decode($json);
        $isSecret = $this->redactor?->names->isSecret($name) ?? false;
        $changes = strlen($name) > Limits::NAME_BYTES
            || ($this->redactor?->mask($name, Limits::NAME_BYTES) ?? $name) !== $name;
        if ($changes || ($isSecret && Role::isLibraryName($name))) {
            $this->hasGivenUp = true;
        } elseif (count($this->verdicts) < self::MOST_VERDICTS) {
            $this->verdicts[$json] = $isSecret;
        }

        return $isSecret;
    }

    private function masked(string $json, string $member): string
    {
        $text = \str_contains($json, '\\') ? \json_decode($json) : \substr($json, 1, -1);
        $most = $this->limits->stringBytes;
        $masked = $this->redactor?->mask($text, $most, $member) ?? $text;
        if (\strlen($text) > $most || \strlen($masked) > $most || $text === Json::TRUNCATED) {
            $this->hasGivenUp = true;
        }

        return $masked === $text ? $json : \json_encode($masked, Json::FLAGS);
    }
}
