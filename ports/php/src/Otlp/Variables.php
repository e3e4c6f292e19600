<?php

declare(strict_types=1);

namespace Wide\Otlp;

use Wide\Config\Environment;
use Wide\Config\InvalidOption;
use Wide\Warnings;

/**
 * OpenTelemetry's standard environment variables, for one signal.
 *
 * @internal
 */
final class Variables
{
    private const PREFIX = 'OTEL_EXPORTER_OTLP_';
    private const TLS = ['cafile' => 'CERTIFICATE', 'local_cert' => 'CLIENT_CERTIFICATE', 'local_pk' => 'CLIENT_KEY'];

    public function __construct(private readonly string $signal)
    {
    }

    public function url(?string $endpoint): string
    {
        if ($this->get('PROTOCOL') === 'grpc' && $endpoint === null) {
            throw new InvalidOption(self::PREFIX . 'PROTOCOL', 'is grpc, which is not spoken. Give an HTTP endpoint');
        }
        $whole = $endpoint === null ? $this->own('ENDPOINT') : null;
        [$base, $query] = explode('?', $endpoint ?? $this->get('ENDPOINT') ?? 'http://localhost:4318', 2) + ['', null];

        return $whole ?? rtrim($base, '/') . "/v1/$this->signal" . ($query === null ? '' : "?$query");
    }

    /** @return array<string, string> */
    public function headers(): array
    {
        return self::pairs($this->get('HEADERS'), self::PREFIX . 'HEADERS');
    }

    /** @return array<string, string> */
    public function resource(): array
    {
        return self::pairs(Environment::variable('OTEL_RESOURCE_ATTRIBUTES'), 'OTEL_RESOURCE_ATTRIBUTES');
    }

    public function timeoutMs(): ?int
    {
        return max((int) $this->get('TIMEOUT'), 0) ?: null;
    }

    /** @return array<string, string> Options of PHP's SSL context. */
    public function tls(): array
    {
        return array_filter(array_map($this->get(...), self::TLS));
    }

    private function own(string $setting): ?string
    {
        return Environment::variable(self::PREFIX . strtoupper($this->signal) . "_$setting");
    }

    private function get(string $setting): ?string
    {
        return $this->own($setting) ?? Environment::variable(self::PREFIX . $setting);
    }

    /** @return array<string, string> The members of a list such as `a=1,b=2`. */
    private static function pairs(?string $list, string $variable): array
    {
        $pairs = [];
        foreach (array_filter(array_map(trim(...), explode(',', $list ?? ''))) as $member) {
            if (preg_match('/^([^=]+?)\s*=\s*(.*)$/D', $member, $parts) === 1) {
                $pairs[rawurldecode($parts[1])] = rawurldecode($parts[2]);
            } else {
                (new Warnings())->report("A part of $variable is ignored: it must be name=value pairs, with commas");
            }
        }

        return $pairs;
    }
}
