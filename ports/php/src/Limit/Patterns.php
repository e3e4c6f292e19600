<?php

declare(strict_types=1);

namespace Wide\Limit;

use Wide\Redact\Clues;
use Wide\Redact\Redactor;

/**
 * The expressions with which `Shortcut` passes over an event's line.
 *
 * @internal
 */
final class Patterns
{
    private const STRING = '"(?:[^"\\\\]++|\\\\.)*+"';

    /** Masks the commonest secrets with no call to PHP. If nothing else needs a look, it masks the line's end too. */
    public readonly string $quick;

    /** Matches each string that needs a look. */
    public readonly string $suspects;

    /** Matches each string that may be a secret name beside a value. Null if nothing is masked. */
    public readonly ?string $neighbours;

    public function __construct(Limits $limits, ?Redactor $redactor)
    {
        $longest = min($limits->stringBytes, Limits::NAME_BYTES);
        $clues = $redactor?->clues ?? Clues::OF_A_CUT;
        $keys = $redactor?->names->keys() ?? [];
        $string = self::STRING;
        $start = '(?:^\{"wide":1,"timestamp":"[^"]*+","level":"\w++","request_id":"[^"]*+"'
            . '(?:,"duration_ms":[^"]*+"outcome":"\w++")?+)?+';

        // Each of these matches the rest of a string that needs no look, with its closing quote.
        $word = Clues::HARMLESS_WORD . '"';
        $text = "(?>$word|(?=[^\"\\\\]{0,$longest}+\")(?![^\"]*?(?:$clues))[^\"]*+\")";
        $snakeCaseName = ($redactor === null ? '[a-z_]*+' : Clues::plainSnakeCaseName($keys)) . '(?<![a-z_]{257})"';
        $plainName = Clues::anyPlainName($keys) . '"';
        $otherName = "(?=$plainName)$text";

        $plain = "(?>$snakeCaseName|$otherName):(?:\"$text|(?!\"))|$text(?!:)";
        $this->suspects = "~$start(?:[^\"]*+\"(?:$plain))*+[^\"]*+\\K($string)(?::($string)?)?~A";

        $address = $secret = '(*FAIL)';
        if ($redactor !== null) {
            $address = "(?<!_id\":)\\K\"(?=[^\"]{0,$longest}+\")" . Clues::ADDRESS . '"(*ACCEPT)';
            $secret = Clues::COMMON_SECRET_NAME . "\":\\K$string(*ACCEPT)";
        }
        $member = "$snakeCaseName:(?:(?!\")|\"$word|$address|\"$text)|$secret|$otherName:(?:\"$text|(?!\"))";
        $this->quick = "~$start(?:[^\"]*+\"(?:$member|$otherName(?!:)))*+[^\"]*\\K\\}\\z~A";

        $isBeside = '"(?<=[\[,]"|"name":"|"key":")(?=([\w-]{1,64}+)"(?!:))';
        $this->neighbours = $redactor === null ? null : "~$isBeside(?!$plainName)~";
    }
}
