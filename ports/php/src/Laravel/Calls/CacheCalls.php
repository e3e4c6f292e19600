<?php

declare(strict_types=1);

namespace Wide\Laravel\Calls;

use Illuminate\Cache\Events;
use Illuminate\Cache\Repository;
use Illuminate\Contracts\Events\Dispatcher;
use UnitEnum;
use Wide\Calls\CallDetails;

/**
 * Records the reads and writes of Laravel's cache. Before version 11, Laravel tells of one only when it is over, so
 * there each key is a call that took no time.
 *
 * @internal
 */
final class CacheCalls
{
    /** Each event that starts a call, with the call's name and what its end is known by. */
    private const STARTS = [
        Events\RetrievingKey::class => ['get', 'get'],
        Events\RetrievingManyKeys::class => ['many', 'get'],
        Events\WritingKey::class => ['put', 'put'],
        Events\WritingManyKeys::class => ['putMany', 'put'],
        Events\ForgettingKey::class => ['forget', 'forget'],
        Events\CacheFlushing::class => ['flush', 'flush'],
    ];

    /** Each event that ends a call, with whether that has failed. A key that was not there to forget is no fault. */
    private const ENDS = [
        Events\CacheHit::class => ['get', false],
        Events\CacheMissed::class => ['get', false],
        Events\KeyWritten::class => ['put', false],
        Events\KeyWriteFailed::class => ['put', true],
        Events\KeyForgotten::class => ['forget', false],
        Events\KeyForgetFailed::class => ['forget', false],
        Events\CacheFlushed::class => ['flush', false],
        Events\CacheFlushFailed::class => ['flush', true],
    ];

    private ?bool $isAnnounced = null;

    public function __construct(private readonly Announcer $announcer)
    {
    }

    public function register(Dispatcher $events): void
    {
        foreach (self::STARTS as $class => [$name, $action]) {
            $events->listen($class, fn (object $event) => $this->start($event, $name, $action));
        }
        foreach (self::ENDS as $class => [$action, $hasFailed]) {
            $events->listen($class, fn (object $event) => $this->end($event, $action, $hasFailed));
        }
    }

    private function start(object $event, string $name, string $action): void
    {
        if (($event->keys ?? null) !== []) {
            $details = new CallDetails('cache', $name, $event->storeName ?? null);
            $this->announcer->announce(self::keyOf($event, $action), $details, Repository::class);
        }
    }

    private function end(object $event, string $action, bool $hasFailed): void
    {
        if (!($this->isAnnounced ??= class_exists(Events\RetrievingKey::class))) {
            $this->start($event, $action, $action);
        }
        $this->announcer->confirm(self::keyOf($event, $action), $hasFailed);
        if ($action === 'get') {
            $this->announcer->log()?->noteLookup($event instanceof Events\CacheHit);
        }
    }

    /** A call for many keys ends with the answer for the first. They may be given with their defaults. */
    private static function keyOf(object $event, string $action): string
    {
        $first = array_key_first($event->keys ?? []);
        $key = $first === null ? $event->key ?? '' : (is_string($first) ? $first : $event->keys[$first]);
        $key = $key instanceof UnitEnum ? $key->value ?? $key->name : $key;

        return implode(' ', [$action, $event->storeName ?? '', is_scalar($key) ? $key : '']);
    }
}
