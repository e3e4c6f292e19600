<?php

declare(strict_types=1);

namespace Wide\Tests\Symfony;

use Doctrine\DBAL\Connection;
use Symfony\Component\Messenger\Bridge\Doctrine\Transport\Connection as Table;
use Symfony\Component\Messenger\Bridge\Doctrine\Transport\DoctrineTransport;
use Symfony\Component\Messenger\Transport\Serialization\SerializerInterface;
use Symfony\Component\Messenger\Transport\TransportFactoryInterface;
use Symfony\Component\Messenger\Transport\TransportInterface;

/** Makes Messenger's own Doctrine transport, in a new table, without the registry that DoctrineBundle would bring. */
final class TableTransportFactory implements TransportFactoryInterface
{
    public function __construct(private readonly Connection $db)
    {
    }

    public function createTransport(string $dsn, array $options, SerializerInterface $serializer): TransportInterface
    {
        $table = 'messages_' . bin2hex(random_bytes(6));

        return new DoctrineTransport(new Table(['table_name' => $table], $this->db), $serializer);
    }

    public function supports(string $dsn, array $options): bool
    {
        return $dsn === 'table://';
    }
}
