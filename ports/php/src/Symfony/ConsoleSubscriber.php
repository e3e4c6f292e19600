<?php

declare(strict_types=1);

namespace Wide\Symfony;

use Symfony\Component\Console\Event\ConsoleCommandEvent;
use Symfony\Component\Console\Event\ConsoleErrorEvent;
use Symfony\Component\Console\Event\ConsoleTerminateEvent;
use Symfony\Component\EventDispatcher\EventSubscriberInterface;
use Wide\Console\Commands;

/**
 * Gives each console command one event.
 *
 * @internal
 */
final class ConsoleSubscriber implements EventSubscriberInterface
{
    public function __construct(private readonly Commands $commands)
    {
    }

    public static function getSubscribedEvents(): array
    {
        // Not the constants of ConsoleEvents, since an application need not have that component.
        return [
            'console.command' => ['start', 4096],
            'console.error' => ['fail', 4096],
            'console.terminate' => ['finish', -4096],
        ];
    }

    public function start(ConsoleCommandEvent $event): void
    {
        $this->commands->start($event->getCommand()?->getName() ?? 'list');
    }

    public function fail(ConsoleErrorEvent $event): void
    {
        $this->commands->fail($event->getError());
    }

    public function finish(ConsoleTerminateEvent $event): void
    {
        $this->commands->finish($event->getExitCode(), $event->getInterruptingSignal());
    }
}
