<?php

declare(strict_types=1);

namespace Wide\Symfony;

use Doctrine\DBAL\Driver\Middleware;
use Doctrine\DBAL\ServerVersionProvider;
use Symfony\Component\DependencyInjection\ContainerInterface;
use Symfony\Component\DependencyInjection\Loader\Configurator\ServicesConfigurator;
use Symfony\Component\HttpClient\HttpClient;
use Symfony\Component\Messenger\Worker;
use Wide\Doctrine\CallsMiddleware;
use Wide\Symfony\Messenger\WatchedSenders;
use Wide\Symfony\Messenger\WorkerSubscriber;
use Wide\Warnings;
use Wide\Wide;

use function Symfony\Component\DependencyInjection\Loader\Configurator\service;

/**
 * The services of `calls: true`, for those of the clients that the application has.
 *
 * @internal
 */
final class CallServices
{
    /** Around the mock that `mock_response_factory` puts in at -10, so that an application's tests see calls too. */
    private const AROUND_MOCKS = -15;

    /** @param bool|list<string> $propagate */
    public static function add(ServicesConfigurator $services, mixed $propagate): void
    {
        $ifPresent = ContainerInterface::IGNORE_ON_INVALID_REFERENCE;
        if (class_exists(HttpClient::class)) {
            // Every scoped client, and each retry, goes through the transport.
            $services->set('wide.http_client', WatchedHttpClient::class)
                ->decorate('http_client.transport', priority: self::AROUND_MOCKS, invalidBehavior: $ifPresent)
                ->args([service('.inner'), $propagate, service(Wide::class)]);
        }
        if (class_exists(Worker::class)) {
            $services->set('wide.messenger.senders', WatchedSenders::class)
                ->decorate('messenger.senders_locator', invalidBehavior: $ifPresent)
                ->args([service('.inner'), service(Wide::class)]);
            $services->set('wide.messenger.subscriber', WorkerSubscriber::class)
                ->args([service(Wide::class)])
                ->tag('kernel.event_subscriber');
        }
        // New in DBAL 4.
        if (interface_exists(ServerVersionProvider::class)) {
            $services->set('wide.doctrine_middleware', CallsMiddleware::class)
                ->args([null, service(Wide::class)])
                ->tag('doctrine.middleware');
        } elseif (interface_exists(Middleware::class)) {
            (new Warnings())->report("Doctrine's queries are not recorded: that needs DBAL 4");
        }
    }
}
