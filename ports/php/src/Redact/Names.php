<?php

declare(strict_types=1);

namespace Wide\Redact;

/**
 * Knows what a name says of the value under it (SPEC 11.1).
 *
 * @internal
 */
final class Names
{
    /** The specification's, and `PHP_AUTH_PW`, where PHP keeps the password of basic authentication. */
    private const SECRET = '/
        passw(?:or)?d | passphrase | ^(?:pass|pwd|ssn|phpauthpw)$
        | (?: secret | (?:api|private|secret|access|signing|encryption)key | (?:access|refresh|auth|api)token
            | authorization | cookie | credential | cardnumber | creditcard | cv[vc]2? | jwt ) (?:s|hash|value)?$
        | token(?:hash|value)?$ | otp$ | (?:otp|mfa|2fa|recovery|backup|verification)codes?$
    /xD';

    private const ID = '/(?:^|[^A-Za-z])ids?$|(?:^|[^A-Z])I[Dd]s?$/D';

    private const FOLDED_ID = '/(?:order|invoice|tracking|serial|reference|ticket|shipment)(?:number|no|ref)?s?$'
        . '|(?:sku|gtin|imei|barcode|timestamp)s?$/D';

    /** @var array<int|string, mixed> */
    private readonly array $keys;

    /** @param list<string> $keys The user's own secret names. */
    public function __construct(array $keys)
    {
        $this->keys = $keys === [] ? [] : array_flip(array_map(self::fold(...), $keys));
    }

    /** Lowers the case, and drops every ASCII character that is not a letter or a digit. */
    public static function fold(string $name): string
    {
        return preg_replace('/[^a-z0-9\x80-\xFF]+/', '', strtolower($name));
    }

    /** Whether a number under this name only passes for a card by chance. */
    public static function isOfAnId(string $name): bool
    {
        $folded = self::fold($name);

        return !str_contains($folded, 'card')
            && (preg_match(self::ID, $name) === 1 || preg_match(self::FOLDED_ID, $folded) === 1);
    }

    /** Whether two items look like part of a list of field names, and not like a header. */
    public static function areOfFields(string $first, string $second): bool
    {
        return preg_match('/^[A-Za-z_]++$/D', $first) === 1 && preg_match('/^[A-Za-z_]++$/D', $second) === 1
            && self::fold($first) !== 'authorization';
    }

    /** @return list<string> The user's own secret names, folded. */
    public function keys(): array
    {
        return array_map(strval(...), array_keys($this->keys));
    }

    public function isSecret(string $name): bool
    {
        $folded = self::fold($name);

        return isset($this->keys[$folded]) || (
            preg_match(self::SECRET, $folded) !== 0
            && !str_ends_with($folded, 'tofirsttoken')
            && !str_ends_with($folded, 'costpertoken')
        );
    }

    /** Whether it is one of the user's own secret names, which hide booleans too. */
    public function isListed(string $name): bool
    {
        return isset($this->keys[self::fold($name)]);
    }

    /** Whether what stands beside a value is a name that hides it. */
    public function hideBeside(mixed $name, mixed $value): bool
    {
        return \is_string($name) && preg_match('/^[\w-]{1,64}+$/D', $name) === 1
            && (\is_bool($value) ? $this->isListed($name) : $this->isSecret($name));
    }
}
