<?php

declare(strict_types=1);

namespace Wide\Calls;

use Wide\Config\Check;
use Wide\Globs;
use Wide\Wide;

/**
 * Decides which of the current event's ids an HTTP call carries (SPEC 17).
 *
 * @internal
 */
final class Propagation
{
    private readonly Globs|bool $hosts;

    /** @param mixed $propagate True for every host, false for none, or globs over hosts. */
    public function __construct(mixed $propagate)
    {
        $this->hosts = is_bool(self::check($propagate)) ? $propagate : Globs::ofAny($propagate, '.') ?? false;
    }

    /** @return bool|list<string> The option, if it is right. */
    public static function check(mixed $propagate): bool|array
    {
        if (!is_bool($propagate)) {
            Check::that('true, false or a list of hosts', is_array(...))($propagate, 'propagate');
            Check::listOf(Check::text())($propagate, 'propagate');
        }

        return $propagate;
    }

    /**
     * @param string|null $target The host, with its port unless that is the default. Null if it is not known.
     * @param list<string> $taken The names of the headers that the caller has set.
     * @return array<string, string> The headers to add.
     */
    public function headersTo(?string $target, array $taken, Wide $wide): array
    {
        $isWanted = is_bool($this->hosts) ? $this->hosts : $target !== null
            && ($this->hosts->match($target) || $this->hosts->match(preg_replace('/:\d+$/', '', $target)));
        $headers = $isWanted ? $wide->runtime->context->current()?->outgoingHeaders() ?? [] : [];
        $taken = array_change_key_case(array_flip($taken));

        // A trace's state belongs to the `traceparent` that it came with.
        return array_diff_key($headers, $taken, isset($taken['traceparent']) ? ['tracestate' => true] : []);
    }
}
