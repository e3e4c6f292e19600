<?php

declare(strict_types=1);

namespace Wide\Tests\Surface;

use GuzzleHttp\Psr7\HttpFactory;
use GuzzleHttp\Psr7\Response;
use GuzzleHttp\Psr7\ServerRequest;
use Illuminate\Mail\Events\MessageSent;
use Illuminate\Support\Facades\Http;
use Illuminate\Support\Facades\Route;
use Psr\Http\Message\ResponseInterface;
use Psr\Http\Message\ServerRequestInterface;
use Psr\Http\Server\RequestHandlerInterface;
use ReflectionClass;
use Wide\Tests\Laravel\LaravelTestCase;
use Wide\Tests\Support\Servers;

/** Runs each of the README's samples, with what it takes for granted. */
final class ReadmeTest extends LaravelTestCase
{
    private const FACADES = 'use Illuminate\Support\Facades\{Http, Log}; use Wide\Laravel\Facades\WideEvent;';

    public function testTheJobWritesTheEventThatIsShown(): void
    {
        self::wait($this->start(self::sample('php', 0)));

        $shown = json_decode(self::sample('json', 0), true);
        $varying = ['timestamp' => 0, 'request_id' => 0, 'duration_ms' => 0, 'error' => ['stack' => 0]];
        [$event] = self::eventsIn("$this->folder/out");
        self::assertEquals(array_replace_recursive($shown, $varying), array_replace_recursive($event, $varying));
    }

    public function testLaravelsCallsAndTheCollectorWriteToTheRequestsEvent(): void
    {
        eval('use Illuminate\Mail\Events\MessageSent;' . self::sample('php', 2));
        $this->boot(['output' => "$this->folder/out", 'collectors' => ['MailCollector']]);
        Http::fake();
        Route::get('/', static function (): void {
            [$cart, $url] = [[], 'http://127.0.0.1/'];
            $tax = new class {
                public function quote(): void
                {
                }
            };
            eval(self::FACADES . self::sample('php', 1));
            event((new ReflectionClass(MessageSent::class))->newInstanceWithoutConstructor());
        });
        $this->get('/');

        [$event] = self::eventsIn("$this->folder/out");
        self::assertHolds(['outcome' => 'ok', 'user.plan' => 'pro', 'mail.sent' => 1], $event);
        self::assertArrayHasKey('tax', $event['timings']);
        self::assertSame([$event['request_id']], Http::recorded()[0][0]->header('x-request-id'));
    }

    public function testThePsr15MiddlewareLogsWhatIsNotExcluded(): void
    {
        $application = '$responseFactory = new ' . HttpFactory::class . '();
            $app = new class implements ' . RequestHandlerInterface::class . ' {
                public function add($middleware): void {
                    foreach (["/health/live", "/orders"] as $path) {
                        $middleware->process(new ' . ServerRequest::class . '("GET", $path), $this);
                    }
                }
                public function handle(' . ServerRequestInterface::class . ' $r): ' . ResponseInterface::class . ' {
                    return new ' . Response::class . '();
                }
            };';
        self::assertSame(0, self::wait($this->start($application . self::sample('php', 3))));

        self::assertCount(1, $events = self::eventsIn("$this->folder/out"));
        self::assertHolds(['service' => 'shop', 'http.path' => '/orders'], $events[0]);
    }

    public function testTheWatchersRecordTheirCalls(): void
    {
        $sample = '$mailer = new class { function send() {} };' . self::sample('php', 4);
        self::assertSame(0, self::wait($this->start($sample)));

        self::assertSame(
            ['1 × pool connect', '1 × db SELECT ? + ?', '1 × mail send receipt'],
            self::stepsIn(self::eventsIn("$this->folder/out")[0]),
        );
    }

    public function testTheDrainsFallBackOnTheFile(): void
    {
        [$server, $collector] = [Servers::closed(), Servers::backend()];
        $places = "[\$server, \$collector, \$token] = ['http://$server', 'http://$collector', 't'];";
        self::wait($this->start($places . self::sample('php', 5) . 'Wide\useLog()->info("kept");'));

        self::assertHolds(['message' => 'kept'], self::eventsIn(glob("$this->folder/.wide/logs/*")[0])[0]);
        self::assertStringStartsWith('wide: Events go to the fallback', file_get_contents("$this->folder/err"));
    }

    public function testTheCatalogPrintsWhatIsShown(): void
    {
        self::wait($this->start($sample = self::sample('php', 6)));

        self::assertStringEndsWith('// ' . file_get_contents("$this->folder/out") . "\n", $sample);
    }

    public function testLaravelsOutputCanBeTheFolderThatTheCommandReads(): void
    {
        $this->boot(['output' => '.wide/logs']);
        $this->get('/');

        self::assertCount(1, self::eventsIn("$this->folder/.wide/logs/" . gmdate('Y-m-d') . '.jsonl'));
    }

    public function testNoSampleIsLeftOut(): void
    {
        self::assertCount(7, self::samples('php'));
    }

    private static function sample(string $language, int $index): string
    {
        return self::samples($language)[$index];
    }

    private static function samples(string $language): array
    {
        preg_match_all("/```$language\n(.*?)```/s", file_get_contents(__DIR__ . '/../../README.md'), $found);

        return $found[1];
    }
}
