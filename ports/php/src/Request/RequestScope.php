<?php

declare(strict_types=1);

namespace Wide\Request;

use Throwable;
use Wide\Accumulate\EventLogger;
use Wide\Finish\RequestEnd;
use Wide\Logger;

/** One request's event, as an integration sees it. */
final class RequestScope
{
    private readonly RequestEnd $request;
    private bool $hasEnded = false;

    /** Whether the handler threw after it had emitted the event itself. */
    private bool $isThrownLate = false;

    /** @internal Use `RequestLifecycle::start()`. */
    public function __construct(private EventLogger $logger)
    {
        $this->request = $logger->request = new RequestEnd();
    }

    /** What the application writes to. */
    public function logger(): Logger
    {
        return $this->logger;
    }

    /** The id to send back as `x-request-id`. */
    public function requestId(): string
    {
        return $this->logger->requestId();
    }

    /**
     * Runs `$fn` with this event as the current one.
     *
     * @template Result
     * @param callable(): Result $fn
     * @return Result
     */
    public function run(callable $fn): mixed
    {
        return $this->logger->runtime->context->run($this->logger, $fn);
    }

    /** Names the template that matched. One that the application has set wins. */
    public function matched(?string $route): void
    {
        $this->request->route = $route;
    }

    /** Gives the status that is sent. */
    public function responded(?int $status): void
    {
        $this->request->sentStatus = $status >= 100 && $status <= 999 ? $status : null;
    }

    /** Gives an error that was thrown out of the handler. It is recorded at `warn` if the answer is a 4xx. */
    public function fail(Throwable $error): void
    {
        HandledErrors::add($error);
        $earlier = $this->request->thrown;
        if ($earlier === $error) {
            return;
        }
        $this->request->thrown = $error;
        $this->isThrownLate = !$this->hasEnded && !$this->logger->isOpen();
        if ($this->hasEnded) {
            $this->logger->error($error);
        } elseif ($earlier !== null) {
            $this->logger->error($earlier);
        }
    }

    /** Ends the event with the error that the response's body failed with. */
    public function failBody(Throwable $error): void
    {
        HandledErrors::add($error);
        $this->logger->error($error);
        $this->end();
        // A framework may report it yet.
        $this->request->thrown = $error;
    }

    /** Ends the event and writes it. Only the first call counts. */
    public function end(bool $isAborted = false): void
    {
        if ($this->isThrownLate) {
            $this->isThrownLate = false;
            $this->request->recordThrown($this->logger, $isAborted);
        }
        $this->hasEnded = true;
        $this->logger->finish($isAborted ? 'aborted' : null);
    }
}
