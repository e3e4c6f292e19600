<?php

declare(strict_types=1);

namespace Wide\Tests\Symfony;

use Doctrine\DBAL\Connection;
use Symfony\Component\HttpFoundation\JsonResponse;
use Symfony\Component\Messenger\Attribute\AsMessageHandler;
use Symfony\Component\Messenger\MessageBusInterface;
use Symfony\Contracts\HttpClient\HttpClientInterface;
use Wide\WideError;

/** A controller that uses each client, and the handler of its messages. */
final class Checkout
{
    public function __construct(
        private readonly Connection $db,
        private readonly HttpClientInterface $paymentsClient,
        private readonly MessageBusInterface $bus,
    ) {
    }

    public function pay(string $order): JsonResponse
    {
        $this->db->fetchOne('SELECT 1');
        $this->bus->dispatch(new SendInvoice($order));

        return new JsonResponse($this->paymentsClient->request('POST', 'charges/7')->toArray());
    }

    #[AsMessageHandler]
    public function invoice(SendInvoice $message): void
    {
        $this->db->fetchOne('SELECT 1 + 1');
        if ($message->order === 'broken') {
            throw new WideError('No mail server', fix: 'Start it');
        }
    }
}
