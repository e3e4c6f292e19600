<?php

declare(strict_types=1);

namespace Wide\Redact;

/**
 * The checks that tell card numbers and IBANs from other runs of digits.
 *
 * @internal
 */
final class Checksums
{
    public static function passesLuhn(string $digits): bool
    {
        $sum = 0;
        foreach (str_split(strrev($digits)) as $index => $digit) {
            $value = (int) $digit * ($index % 2 + 1);
            $sum += $value > 9 ? $value - 9 : $value;
        }

        return $sum % 10 === 0;
    }

    /** ISO 7064 mod 97-10, with the country and the check digits moved to the end. */
    public static function passesMod97(string $iban): bool
    {
        $remainder = 0;
        foreach (str_split(substr($iban, 4) . substr($iban, 0, 4)) as $character) {
            $value = intval($character, 36);
            $remainder = ($remainder * ($value > 9 ? 100 : 10) + $value) % 97;
        }

        return $remainder === 1;
    }
}
