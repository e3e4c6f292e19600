<?php

declare(strict_types=1);

namespace Wide\Symfony\Messenger;

use Symfony\Component\EventDispatcher\EventSubscriberInterface;
use Symfony\Component\Messenger\Event\AbstractWorkerMessageEvent;
use Symfony\Component\Messenger\Event\WorkerMessageFailedEvent;
use Symfony\Component\Messenger\Event\WorkerMessageHandledEvent;
use Symfony\Component\Messenger\Event\WorkerMessageReceivedEvent;
use Symfony\Component\Messenger\Event\WorkerRunningEvent;
use Symfony\Component\Messenger\Exception\HandlerFailedException;
use Symfony\Component\Messenger\Stamp\RedeliveryStamp;
use Symfony\Component\Messenger\Stamp\TransportMessageIdStamp;
use WeakMap;
use Wide\Accumulate\EventLogger;
use Wide\Request\Caller;
use Wide\Request\HandledErrors;
use Wide\Wide;

/**
 * Gives each attempt at a message one event, with the ids of the event that sent the message.
 *
 * @internal
 */
final class WorkerSubscriber implements EventSubscriberInterface
{
    /** After the listeners that may refuse a message, or that log its failure. */
    private const LAST = -4096;

    /** @var WeakMap<object, EventLogger> By message. A handler of batches leaves several open. */
    private WeakMap $running;

    /** @var array{EventLogger|null}|null The event around the worker, while that of a message is current. */
    private ?array $outer = null;

    public function __construct(private readonly Wide $wide)
    {
        $this->running = new WeakMap();
    }

    public static function getSubscribedEvents(): array
    {
        return [
            WorkerMessageReceivedEvent::class => ['start', self::LAST],
            WorkerMessageFailedEvent::class => [['fail', -self::LAST], ['finish', self::LAST]],
            WorkerMessageHandledEvent::class => ['finish', self::LAST],
            WorkerRunningEvent::class => ['rest', -self::LAST],
        ];
    }

    public function start(WorkerMessageReceivedEvent $event): void
    {
        if (!$event->shouldHandle()) {
            return;
        }
        $envelope = $event->getEnvelope();
        $logger = $this->wide->runtime->open(Caller::ofJob($envelope->last(CallerStamp::class)?->headers));
        $id = $envelope->last(TransportMessageIdStamp::class)?->getId();
        $logger->set([
            'operation' => get_debug_type($envelope->getMessage()),
            'job' => (is_scalar($id) ? ['id' => (string) $id] : []) + [
                'queue' => $event->getReceiverName(),
                'attempt' => RedeliveryStamp::getRetryCountFromEnvelope($envelope) + 1,
            ],
        ]);
        $this->running[$envelope->getMessage()] = $logger;
        $outer = $this->wide->runtime->context->enter($logger);
        $this->outer ??= [$outer];
    }

    public function fail(WorkerMessageFailedEvent $event): void
    {
        $logger = $this->running[$event->getEnvelope()->getMessage()] ?? null;
        $thrown = $event->getThrowable();
        HandledErrors::add($thrown);
        // The wrapper would hide a handler's own `why` and `fix`.
        foreach ($thrown instanceof HandlerFailedException ? $thrown->getWrappedExceptions() : [$thrown] as $error) {
            $logger?->record('error', $error, endsWork: true);
        }
    }

    public function finish(AbstractWorkerMessageEvent $event): void
    {
        $message = $event->getEnvelope()->getMessage();
        ($this->running[$message] ?? null)?->emit();
        unset($this->running[$message]);
    }

    /** Between two messages. */
    public function rest(): void
    {
        if ($this->outer !== null) {
            $this->wide->runtime->context->enter($this->outer[0]);
            $this->outer = null;
        }
        $this->wide->flush();
    }
}
