<?php

declare(strict_types=1);

namespace Wide\Laravel\Calls;

use Illuminate\Contracts\Events\Dispatcher;
use Illuminate\Queue\Events\JobQueued;
use Illuminate\Queue\Events\JobQueueing;
use Illuminate\Queue\Queue;
use Wide\Calls\CallDetails;

/**
 * Records the queueing of Laravel's jobs.
 *
 * @internal
 */
final class QueueCalls
{
    public function __construct(private readonly Announcer $announcer)
    {
    }

    public function register(Dispatcher $events): void
    {
        $events->listen(JobQueueing::class, function (JobQueueing $event): void {
            // A driver may encode its payloads in its own way.
            $name = json_decode((string) $event->payload)->displayName ?? get_debug_type($event->job);
            $details = new CallDetails('queue', "dispatch $name", $event->connectionName);
            $this->announcer->announce((string) $event->payload, $details, Queue::class);
        });
        $events->listen(JobQueued::class, fn (JobQueued $event) => $this->announcer->confirm((string) $event->payload));
    }
}
