<?php

declare(strict_types=1);

namespace Wide\Calls;

/** How a database quotes and comments, which is all that it takes to tell a statement's values from the rest. */
enum SqlDialect: string
{
    case Postgres = 'postgres';
    case Mysql = 'mysql';
    case Sqlite = 'sqlite';

    /**
     * The dialect for a driver's name, as PDO, Laravel or Doctrine spell it. One that is not known is read as SQLite,
     * which knows SQL Server's brackets, and whose strings are those of standard SQL.
     */
    public static function ofDriver(string $driver): self
    {
        return match (true) {
            preg_match('/pgsql|postgres/i', $driver) === 1 => self::Postgres,
            preg_match('/mysql|maria/i', $driver) === 1 => self::Mysql,
            default => self::Sqlite,
        };
    }
}
