<?php

declare(strict_types=1);

namespace Wide\Network;

/**
 * What an endpoint has answered.
 *
 * @internal
 */
final class Reply
{
    /**
     * @param int $status 0 if there was no answer.
     * @param string $text The body's start, or else why there was no answer.
     */
    public function __construct(
        public readonly int $status,
        public readonly string $text,
        public readonly ?float $retryAfterSeconds = null,
    ) {
    }

    /** @param list<string> $head The status line and the headers. */
    public static function from(array $head, string $body): self
    {
        $head = implode("\n", $head);
        preg_match_all('~^HTTP/\S+ (\d{3})~m', $head, $statuses);
        $after = preg_match('/^retry-after:\s*(.+?)\s*$/im', $head, $match) === 1 ? $match[1] : '';
        $seconds = is_numeric($after) ? (float) $after : (($time = strtotime($after)) ? $time - microtime(true) : null);

        return new self((int) end($statuses[1]), $body, $seconds);
    }

    public function isSuccess(): bool
    {
        return $this->status >= 200 && $this->status < 300;
    }
}
