<?php

declare(strict_types=1);

namespace Wide\Laravel;

use Illuminate\Contracts\Events\Dispatcher;
use Illuminate\Contracts\Queue\Job;
use Illuminate\Queue\Events\JobExceptionOccurred;
use Illuminate\Queue\Events\JobFailed;
use Illuminate\Queue\Events\JobProcessed;
use Illuminate\Queue\Events\JobProcessing;
use Illuminate\Queue\Events\JobTimedOut;
use Illuminate\Queue\Events\Looping;
use Illuminate\Queue\Queue;
use Throwable;
use WeakMap;
use Wide\Accumulate\EventLogger;
use Wide\Request\Caller;
use Wide\Request\HandledErrors;
use Wide\Wide;

/**
 * Gives each attempt at a queued job one event, with the `request_id` of whatever queued it.
 *
 * @internal
 */
final class JobEvents
{
    /** @var WeakMap<Job, array{EventLogger, EventLogger|null}> Each running job's event and the one around it. */
    private WeakMap $running;

    public function __construct(private readonly Wide $wide)
    {
        $this->running = new WeakMap();
    }

    public function register(Dispatcher $events): void
    {
        // Laravel keeps this callback for the life of the process, so it must not hold this application's instance.
        Queue::createPayloadUsing(static function (): array {
            $wide = Wide::default();
            $headers = $wide->useLogger()->outgoingHeaders();

            return $headers === [] ? [] : ['wide_request_id' => $headers['x-request-id']]
                + ($wide->runtime->isTracing ? ['wide_headers' => $headers] : []);
        });
        $events->listen(JobProcessing::class, fn (JobProcessing $event) => $this->start($event->job));
        $events->listen(JobFailed::class, fn (JobFailed $event) => $this->fail($event->job, $event->exception));
        $events->listen(JobProcessed::class, fn (JobProcessed $event) => $this->finish($event->job));
        $events->listen(JobExceptionOccurred::class, function (JobExceptionOccurred $event): void {
            $this->fail($event->job, $event->exception);
            $this->finish($event->job);
        });
        $events->listen(Looping::class, fn () => $this->wide->flush());
        // The worker is about to end itself with SIGKILL, which no hook sees.
        $events->listen(JobTimedOut::class, fn () => $this->wide->shutdown());
    }

    private function start(Job $job): void
    {
        $runtime = $this->wide->runtime;
        $payload = $job->payload();
        $id = $payload['wide_request_id'] ?? null;
        $outer = $runtime->context->current();
        // A job that runs inside the work that queued it shares its trace too. A worker's id means nothing to it.
        $parent = $outer !== null && $id === $outer->requestId()
            ? $outer
            : Caller::ofJob($payload['wide_headers'] ?? null);
        $logger = $runtime->open($parent, is_string($id) ? $id : null);
        $this->running[$job] = [$logger, $runtime->context->enter($logger)];
        $logger->set([
            'operation' => $job->resolveName(),
            'job' => [
                'id' => $job->uuid(),
                'connection' => $job->getConnectionName(),
                'queue' => $job->getQueue(),
                'attempt' => $job->attempts(),
            ],
        ]);
    }

    private function fail(Job $job, Throwable $error): void
    {
        if (isset($this->running[$job])) {
            $this->running[$job][0]->record('error', $error, endsWork: true);
            HandledErrors::add($error);
        }
    }

    private function finish(Job $job): void
    {
        if (isset($this->running[$job])) {
            [$logger, $outer] = $this->running[$job];
            unset($this->running[$job]);
            $logger->emit();
            $this->wide->runtime->context->enter($outer);
        }
    }
}
