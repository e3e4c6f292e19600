<?php

declare(strict_types=1);

namespace Wide\Network;

use SensitiveParameter;
use Wide\Config\InvalidOption;

/**
 * A URL to post to, through PHP's own streams: they need no extension, and no watcher of an HTTP client sees them.
 *
 * @internal
 */
final class Endpoint
{
    private const MOST_REPLY_BYTES = 4096;

    /** The host and the port, which is all of the URL that is sure to hold no credential. */
    public readonly string $name;

    /** @var array<string, string> */
    private readonly array $headers;

    /**
     * @param array<mixed> $headers
     * @param array<string, string> $tls Options of PHP's SSL context.
     */
    public function __construct(
        #[SensitiveParameter] private readonly string $url,
        #[SensitiveParameter] array $headers,
        private readonly array $tls = [],
    ) {
        $parts = preg_match('~^https?://\S+$~Di', $url) === 1 ? parse_url($url) : false;
        if (!isset($parts['host'])) {
            throw new InvalidOption('url', 'must be a URL that starts with http:// or https://');
        }
        if (!filter_var(ini_get('allow_url_fopen'), FILTER_VALIDATE_BOOL)) {
            throw new InvalidOption('url', 'cannot be reached while allow_url_fopen is off in php.ini');
        }
        foreach ($headers as $name => $value) {
            if (preg_match('/^[A-Za-z][\w-]*$/D', "$name") !== 1 || !is_string($value) || strpbrk($value, "\r\n\0")) {
                throw new InvalidOption('headers', 'must map the names of headers to strings of one line');
            }
        }
        $this->name = $parts['host'] . (isset($parts['port']) ? ":{$parts['port']}" : '');
        $this->headers = array_change_key_case($headers);
    }

    /** Never throws. */
    public function post(string $body, float $timeoutSeconds): Reply
    {
        $context = stream_context_create(['ssl' => $this->tls, 'http' => [
            'method' => 'POST',
            'header' => array_map(fn (string $name) => "$name: {$this->headers[$name]}", array_keys($this->headers)),
            'content' => $body,
            'timeout' => $timeoutSeconds,
            'ignore_errors' => true,
            // A redirect would take the credentials along, and turn the POST into a GET that looks like a success.
            'follow_location' => 0,
        ]]);
        $problem = null;
        set_error_handler(static function (int $type, string $message) use (&$problem): bool {
            // The first of PHP's warnings says the most. Each may start with the whole URL.
            $problem ??= preg_replace('/^fopen\(\S*\): (?:Failed to open stream: )?/', '', $message);

            return true;
        });
        try {
            $stream = fopen($this->url, 'rb', false, $context);
            $text = $stream ? (string) stream_get_contents($stream, self::MOST_REPLY_BYTES) : '';
        } finally {
            restore_error_handler();
        }

        return $stream
            ? Reply::from(stream_get_meta_data($stream)['wrapper_data'], $this->withoutCredentials($text))
            : new Reply(0, str_replace('HTTP request failed!', 'it hung up, or took too long', $problem ?? ''));
    }

    /** A server may quote what it refuses, and its words go into a warning. */
    private function withoutCredentials(string $text): string
    {
        $words = explode(' ', implode(' ', array_diff_key($this->headers, ['content-type' => true])));

        return str_replace(array_filter($words, static fn (string $word) => strlen($word) > 6), '[REDACTED]', $text);
    }
}
