<?php

declare(strict_types=1);

namespace Wide\Limit;

/**
 * What a value is to redaction and the limits (SPEC 2.2). A library list has the role of its items. These are
 * integers and not an enum, so that they can key the table that each member is looked up in.
 *
 * @internal
 */
final class Role
{
    /** Never masked or cut. */
    public const FIXED = 0;

    /** Cut, but never masked. */
    public const ID = 1;

    /** A library member that is a string. */
    public const TEXT = 2;

    /** An application member or a free one. */
    public const FREE = 3;

    /** A library object that holds application members alone. */
    public const BAG = 4;

    public const TIMINGS = 5;
    public const EVENT = 6;
    public const HTTP = 7;
    public const ERROR = 8;
    public const LINE = 9;
    public const ENTRY = 10;

    /** The library members of each kind of object. */
    public const MEMBERS = [
        self::EVENT => [
            'wide' => self::FIXED,
            'timestamp' => self::FIXED,
            'level' => self::FIXED,
            'request_id' => self::FIXED,
            'duration_ms' => self::FIXED,
            'outcome' => self::FIXED,
            'sample_weight' => self::FIXED,
            'truncated' => self::FIXED,
            'late' => self::FIXED,
            'trace_id' => self::ID,
            'span_id' => self::ID,
            'parent_span_id' => self::ID,
            'service' => self::TEXT,
            'message' => self::TEXT,
            'operation' => self::TEXT,
            'environment' => self::TEXT,
            'version' => self::TEXT,
            'commit' => self::TEXT,
            'region' => self::TEXT,
            'fields' => self::BAG,
            'timings' => self::TIMINGS,
            'http' => self::HTTP,
            'error' => self::ERROR,
            'logs' => self::LINE,
            'audit' => self::ENTRY,
        ],
        self::HTTP => ['method' => self::TEXT, 'path' => self::TEXT, 'route' => self::TEXT, 'status' => self::FIXED],
        self::ERROR => [
            'name' => self::TEXT,
            'message' => self::TEXT,
            'code' => self::TEXT,
            'why' => self::TEXT,
            'fix' => self::TEXT,
            'link' => self::TEXT,
            'status' => self::FIXED,
            'data' => self::FREE,
            'stack' => self::TEXT,
            'cause' => self::ERROR,
            'errors' => self::ERROR,
            'internal' => self::BAG,
        ],
        self::LINE => ['level' => self::FIXED, 'message' => self::TEXT, 'at_ms' => self::FIXED, 'fields' => self::BAG],
        self::ENTRY => [
            'timestamp' => self::FIXED,
            'action' => self::TEXT,
            'outcome' => self::FIXED,
            'actor' => self::FREE,
            'target' => self::FREE,
            'changes' => self::FREE,
            'reason' => self::TEXT,
            'fields' => self::BAG,
        ],
    ];

    /** Whether a library member has this name anywhere in an event. */
    public static function isLibraryName(string $name): bool
    {
        return array_column(self::MEMBERS, $name) !== [];
    }
}
