<?php

declare(strict_types=1);

namespace Wide\Tests\Symfony;

use PHPUnit\Framework\Attributes\DataProvider;
use Symfony\Bundle\FrameworkBundle\Console\Application;
use Symfony\Component\Console\Input\ArrayInput;
use Symfony\Component\Console\Output\NullOutput;
use Symfony\Component\HttpFoundation\Request;
use Symfony\Component\Yaml\Yaml;
use Wide\Drains\MemoryDrain;
use Wide\Tests\Support\Faults;
use Wide\Tests\Support\PathSampler;
use Wide\Tests\Support\PlanEnricher;
use Wide\Tests\Support\SymfonyKernel;

use function Wide\useLogger;

final class WideBundleTest extends SymfonyTestCase
{
    public function testAMainRequestHasOneEventAndTheNextHoldsNoneOfIt(): void
    {
        $this->boot(['service' => 'shop', 'routes' => ['/about-us' => ['service' => 'site']]], [PlanEnricher::class]);
        $response = $this->get('/orders/9');
        $this->get('/about-us');

        self::assertCount(2, $this->events());
        self::assertHolds([
            'service' => 'shop',
            'environment' => 'prod',
            'request_id' => $response->headers->get('x-request-id'),
            'http.route' => '/orders/{id}',
            'http.route_name' => 'orders_id',
            'order.id' => '9',
            'pages' => ['sidebar'],
            'logs.0.message' => 'Stock is low',
            'tenant' => ['plan' => 'pro', 'owner' => '[REDACTED]'],
        ], $this->events()[0]);
        self::assertHolds(
            ['service' => 'site', 'level' => 'info', 'order' => null, 'logs' => null, 'pages' => ['about-us']],
            $this->events()[1],
        );
        self::assertNull(useLogger()->requestId());
    }

    public function testTheReadmesConfigurationBoots(): void
    {
        preg_match('/```yaml\n(.*?)```/s', file_get_contents(__DIR__ . '/../../README.md'), $sample);
        ['wide' => $wide, 'monolog' => $monolog] = Yaml::parse($sample[1]);
        unset($wide['output']);
        $this->boot($wide);
        $this->get('/health/live');
        $this->get('/no/such/page');

        self::assertCount(1, $this->events());
        self::assertHolds(['service' => 'shop', 'http.status' => 404], $this->events()[0]);
        self::assertArrayHasKey($monolog['handlers']['wide']['id'], $this->kernel->getContainer()->getRemovedIds());
    }

    public function testTheEventWaitsUntilTheResponseIsSentOrTheServicesAreReset(): void
    {
        $this->boot();
        $this->kernel->handle(Request::create('/never-terminated'));
        self::assertSame([], $this->events());
        $this->kernel->getContainer()->get('services_resetter')->reset();

        self::assertHolds(['http.path' => '/never-terminated', 'http.status' => 200], $this->events()[0]);
        self::assertNull(useLogger()->requestId());
    }

    public function testErrors(): void
    {
        $this->boot();
        $problem = 'application/problem+json';
        $cases = [
            ['/fail/declined', '*/*', 402, $problem, 'warn', 'WideError'],
            ['/fail/declined', 'text/html', 402, 'text/html', 'warn', 'WideError'],
            ['/fail/bug', '*/*', 500, $problem, 'error', 'RuntimeException'],
            ['/fail/bug', 'text/html', 500, 'text/html', 'error', 'RuntimeException'],
            ['/fail/denied', '*/*', 403, 'text/html', 'warn', 'AccessDeniedHttpException'],
            ['/no/such/page', '*/*', 404, 'text/html', 'warn', null],
        ];
        foreach ($cases as $index => [$path, $accept, $status, $type, $level, $name]) {
            $response = $this->get($path, $accept);

            self::assertSame($status, $response->getStatusCode());
            self::assertStringStartsWith($type, $response->headers->get('content-type'));
            self::assertHolds(['level' => $level, 'error.name' => $name, 'logs' => null], $this->events()[$index]);
        }
    }

    public function testTheDrainAndTheSamplerAreReplacedByServices(): void
    {
        $config = ['drains' => [MemoryDrain::class], 'sampler' => PathSampler::class];
        $this->boot($config, [MemoryDrain::class, PathSampler::class]);
        $this->get('/dropped');
        $this->get('/kept');

        self::assertSame([], $this->events());
        self::assertHolds(['*.pages' => [['kept']]], $this->kernel->getContainer()->get(MemoryDrain::class)->events);
    }

    public function testEachCommandHasOneEvent(): void
    {
        $this->boot([], [ImportCommand::class]);
        $console = new Application($this->kernel);
        $console->setAutoExit(false);
        $console->setSignalsToDispatchEvent();
        foreach (['success', 'failure', 'throw'] as $ending) {
            $console->run(new ArrayInput(['command' => 'shop:import', 'ending' => $ending]), new NullOutput());
        }

        self::assertHolds([
            '*.operation' => array_fill(0, 3, 'shop:import'),
            '*.rows' => [1, 1, 1],
            '*.command.exit_code' => [0, 1, 1],
            '*.error.message' => [null, 'The command exited with status 1', 'bad row'],
            '*.logs' => [null, null, null],
        ], $this->events());
    }

    public function testACommandThatIsStoppedIsInterrupted(): void
    {
        self::wait($this->start('
            $kernel = new ' . SymfonyKernel::class . '(getcwd(), [], [], [' . ImportCommand::class . '::class]);
            (new ' . Application::class . '($kernel))
                ->run(new ' . ArrayInput::class . '(["command" => "shop:import", "ending" => "signal"]));'));

        self::assertHolds(['*.outcome' => ['interrupted'], '*.rows' => [1]], $this->events());
    }

    public static function wrongConfigs(): iterable
    {
        yield [['reduct' => false], 'Unrecognized option "reduct" under "wide"'];
        yield [['limits' => ['depth' => 'deep']], 'wide.limits.depth'];
        yield [['sampling' => ['rates' => ['info' => 10]]], 'sampling.rates.info'];
        yield [['exclude' => ['up']], 'exclude.0'];
    }

    #[DataProvider('wrongConfigs')]
    public function testAWrongConfigStopsTheBoot(array $config, string $message): void
    {
        $this->expectExceptionMessage($message);

        $this->boot($config);
    }

    public function testAFaultInWideFailsNoRequest(): void
    {
        $this->boot(['sampler' => Faults::class, 'drains' => [Faults::class]], [Faults::class]);

        self::assertSame('ok', $this->get('/about')->getContent());
        self::assertCount(3, preg_grep('/injected/', $this->warnings()));
    }

    public function testFailedValidationShowsPathsAndMessagesAndNoValue(): void
    {
        $this->boot();
        $this->get('/fail/invalid');

        self::assertHolds([
            'error.status' => 422,
            'error.message' => 'Validation failed at pin ([REDACTED] is no number), '
                . 'items.0.count (This value should be positive.)',
            'error.internal.issues.*.path' => ['pin', 'items.0.count'],
            'error.cause.name' => 'ValidationFailedException',
        ], $this->events()[0]);
        self::assertStringNotContainsString('hunter2', json_encode($this->events()));
    }

    public function testServerSentEventsAreMarkedAsAStream(): void
    {
        $this->boot();
        $this->get('/events');
        $this->get('/about');

        self::assertHolds(['*.http.stream' => [true, null]], $this->events());
    }

    private function boot(array $config = [], array $services = []): void
    {
        $config += ['exit_hooks' => false];
        $this->kernel = new SymfonyKernel($this->folder, $config, ShopController::ROUTES, $services);
        $this->kernel->boot();
    }
}
