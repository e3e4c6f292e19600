<?php

declare(strict_types=1);

namespace Wide\Tests\Symfony;

use Doctrine\DBAL\Configuration;
use Doctrine\DBAL\Connection;
use Doctrine\DBAL\DriverManager;
use Doctrine\DBAL\Tools\DsnParser;
use Symfony\Bundle\FrameworkBundle\Console\Application;
use Symfony\Component\Console\Input\ArrayInput;
use Symfony\Component\Console\Output\NullOutput;
use Symfony\Component\DependencyInjection\Loader\Configurator\ContainerConfigurator;
use Wide\Tests\Support\Servers;
use Wide\Tests\Support\SymfonyKernel;

use function Symfony\Component\DependencyInjection\Loader\Configurator\service;
use function Symfony\Component\DependencyInjection\Loader\Configurator\tagged_iterator;

final class CallsTest extends SymfonyTestCase
{
    public function testNothingIsRecordedOrSentUntilItIsAskedFor(): void
    {
        $this->boot([]);
        $sent = json_decode($this->get('/pay/fine')->getContent(), true);
        $this->consume(1);

        self::assertCount(1, $this->events());
        self::assertHolds(['outcome' => 'ok', 'calls' => null, 'trace_id' => null], $this->events()[0]);
        self::assertArrayNotHasKey('x-request-id', $sent);
    }

    public function testOneSettingRecordsEachClientAndMakesAMessageAChildOfItsRequest(): void
    {
        $this->boot(['calls' => true]);
        $sent = json_decode($this->get('/pay/fine')->getContent(), true);
        $this->consume(1);

        self::assertCount(2, $this->events());
        [$request, $message] = $this->events();
        self::assertSame(
            ['1 × pool connect', '1 × db SELECT ?', '1 × queue dispatch ' . SendInvoice::class],
            array_slice(self::stepsIn($request), 0, 3),
        );
        self::assertSame(['1 × http POST /v1/charges/:id'], array_slice(self::stepsIn($request), -1));
        self::assertSame("00-{$request['trace_id']}-{$request['span_id']}-01", $sent['traceparent']);
        self::assertHolds([
            'operation' => SendInvoice::class,
            'job' => ['id' => '1', 'queue' => 'async', 'attempt' => 1],
            'request_id' => $request['request_id'],
            'trace_id' => $request['trace_id'],
            'parent_span_id' => $request['span_id'],
        ], $message);
        self::assertSame(['1 × db SELECT ? + ?'], self::stepsIn($message));
    }

    public function testEachAttemptAtAMessageHasTheHandlersOwnError(): void
    {
        $this->boot(['calls' => true, 'propagate' => false]);
        $sent = json_decode($this->get('/pay/broken')->getContent(), true);
        $this->consume(2);

        self::assertArrayNotHasKey('traceparent', $sent);
        self::assertCount(3, $events = $this->events());
        foreach ([1, 2] as $attempt) {
            self::assertHolds([
                'job.attempt' => $attempt,
                'outcome' => 'error',
                'error.fix' => 'Start it',
                'parent_span_id' => $events[0]['span_id'],
            ], $events[$attempt]);
        }
    }

    public function testAVariableForTheSettingIsRefused(): void
    {
        $refusal = self::thrownBy(fn () => $this->boot(['calls' => '%env(bool:WIDE_CALLS)%']));

        self::assertStringContainsString('cannot be a variable', "$refusal");
    }

    /** What DoctrineBundle does, of which Debian has no package. */
    public static function connect(iterable $middleware): Connection
    {
        $params = (new DsnParser())->parse('pdo-pgsql://shop@127.0.0.1:' . Servers::portOf('POSTGRES') . '/postgres');

        return DriverManager::getConnection($params, (new Configuration())->setMiddlewares([...$middleware]));
    }

    private function boot(array $config): void
    {
        $configure = static function (ContainerConfigurator $container): void {
            $payments = ['base_uri' => 'http://' . Servers::backend() . '/v1/'];
            $container->extension('framework', [
                'http_client' => ['scoped_clients' => ['payments.client' => $payments]],
                'messenger' => [
                    'transports' => ['async' => ['dsn' => 'table://', 'retry_strategy' => ['delay' => 0]]],
                    'routing' => [SendInvoice::class => 'async'],
                ],
            ]);
            $services = $container->services();
            $services->set(Connection::class)
                ->factory([self::class, 'connect'])
                ->args([tagged_iterator('doctrine.middleware')]);
            $services->set(TableTransportFactory::class)
                ->args([service(Connection::class)])
                ->tag('messenger.transport_factory');
        };
        $routes = ['/pay/{order}' => [Checkout::class, 'pay']];
        $this->kernel = new SymfonyKernel($this->folder, $config + ['exit_hooks' => false], $routes, [], $configure);
        $this->kernel->boot();
    }

    private function consume(int $count): void
    {
        $console = new Application($this->kernel);
        $console->setAutoExit(false);
        $console->setCatchExceptions(false);
        $input = ['command' => 'messenger:consume', '--limit' => $count, '--time-limit' => 20, '--sleep' => 0.05];
        $console->run(new ArrayInput($input + ['receivers' => ['async']]), new NullOutput());
    }
}
