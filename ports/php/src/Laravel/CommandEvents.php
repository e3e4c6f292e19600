<?php

declare(strict_types=1);

namespace Wide\Laravel;

use Illuminate\Console\Events\CommandFinished;
use Illuminate\Console\Events\CommandStarting;
use Illuminate\Contracts\Console\Kernel;
use Illuminate\Contracts\Events\Dispatcher;
use Symfony\Component\Console\ConsoleEvents;
use Symfony\Component\Console\Event\ConsoleErrorEvent;
use Symfony\Component\Console\Event\ConsoleTerminateEvent;
use Wide\Console\Commands;

/**
 * Gives each Artisan command one event.
 *
 * @internal
 */
final class CommandEvents
{
    private bool $watchesConsole = false;
    private ?int $signal = null;

    public function __construct(private readonly Commands $commands)
    {
    }

    public function register(Dispatcher $events): void
    {
        $events->listen(CommandStarting::class, function (CommandStarting $event): void {
            $this->watchConsole();
            $this->commands->start($event->command ?? 'list');
        });
        $events->listen(CommandFinished::class, function (CommandFinished $event): void {
            $this->commands->finish($event->exitCode, $this->signal);
        });
    }

    /** Laravel reports a command's exception only after `CommandFinished`. The console's own events tell sooner. */
    private function watchConsole(): void
    {
        if ($this->watchesConsole) {
            return;
        }
        $this->watchesConsole = true;
        $console = (fn (): ?object => $this->symfonyDispatcher ?? null)->call(app(Kernel::class));
        $console?->addListener(
            ConsoleEvents::ERROR,
            fn (ConsoleErrorEvent $event) => $this->commands->fail($event->getError()),
        );
        $console?->addListener(
            ConsoleEvents::TERMINATE,
            fn (ConsoleTerminateEvent $event) => $this->signal = $event->getInterruptingSignal(),
            priority: 1,
        );
    }
}
