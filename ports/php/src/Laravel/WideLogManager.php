<?php

declare(strict_types=1);

namespace Wide\Laravel;

use Illuminate\Log\LogManager;
use Wide\Wide;

/** Laravel's log manager, with `Log::wideEvent()`. */
final class WideLogManager extends LogManager
{
    /** @internal Takes over the channels, drivers and context that a manager has so far. */
    public static function replacing(LogManager $original): self
    {
        $manager = new self($original->app);
        foreach (get_object_vars($original) as $name => $value) {
            $manager->$name = $value;
        }

        return $manager;
    }

    /** Sets fields on the current event, as `Logger::set()` does. */
    public function wideEvent(mixed $fields, mixed $value = null): void
    {
        $this->app->make(Wide::class)->useLogger()->set(...func_get_args());
    }
}
