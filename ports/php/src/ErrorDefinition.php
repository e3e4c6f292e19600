<?php

declare(strict_types=1);

namespace Wide;

use Attribute;
use BackedEnum;
use Exception;
use LogicException;
use ReflectionEnumUnitCase;
use ReflectionProperty;
use Stringable;
use Throwable;
use UnitEnum;
use Wide\Config\Check;

/** One kind of error in an `ErrorCatalog`. A `{name}` in any of its texts stands for the parameter of that name. */
#[Attribute(Attribute::TARGET_CLASS_CONSTANT)]
final class ErrorDefinition
{
    /**
     * @param string $message What went wrong.
     * @param int $status The HTTP status to answer with, from 400 to 599.
     * @param string|null $why Why it happens.
     * @param string|null $fix What to do about it.
     * @param string|null $link Where to read more.
     */
    public function __construct(
        public readonly string $message,
        public readonly int $status = 500,
        public readonly ?string $why = null,
        public readonly ?string $fix = null,
        public readonly ?string $link = null,
    ) {
        Check::integer(400, 599)($status, 'status');
    }

    /**
     * The definition of a catalog's case.
     *
     * @throws LogicException If it has none.
     */
    public static function of(UnitEnum $case): self
    {
        $attribute = (new ReflectionEnumUnitCase($case, $case->name))->getAttributes(self::class)[0]
            ?? throw new LogicException($case::class . "::$case->name needs the attribute #[Wide\\ErrorDefinition]");

        return $attribute->newInstance();
    }

    /**
     * @internal Use `ErrorCatalog::error()`.
     * @param array<string, mixed> $parameters One that is missing leaves its `{name}` to be seen.
     * @param array<mixed> $internal
     */
    public function toError(string $code, array $parameters, ?Throwable $cause, mixed $data, array $internal): WideError
    {
        $texts = [];
        foreach ($parameters as $name => $value) {
            $texts["{{$name}}"] = self::textOf($value);
        }
        $fill = static fn (?string $text): string => strtr($text ?? '', $texts);
        $link = strtr($this->link ?? '', array_map(rawurlencode(...), $texts));
        [$message, $why, $fix] = array_map($fill, [$this->message, $this->why, $this->fix]);
        $error = new WideError($message, $this->status, $code, $why, $fix, $link, $cause, $data, $internal);

        // PHP notes where an error is made, which is here. The two innermost frames lead here from the application.
        $trace = $error->getTrace();
        $place = array_intersect_key($trace[1], ['file' => true, 'line' => true]);
        foreach ($place + ['trace' => array_slice($trace, 2)] as $name => $value) {
            (new ReflectionProperty(Exception::class, $name))->setValue($error, $value);
        }

        return $error;
    }

    private static function textOf(mixed $value): string
    {
        return match (true) {
            $value instanceof UnitEnum => (string) ($value instanceof BackedEnum ? $value->value : $value->name),
            is_bool($value) => $value ? 'true' : 'false',
            is_scalar($value), $value instanceof Stringable => (string) $value,
            // Spelled out as text, its secrets would no longer be known by their names.
            default => get_debug_type($value),
        };
    }
}
