/** PHP's drains from outside: under a real PHP-FPM, against a collector, and beside the TypeScript library's output. */
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { after, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { pretty } from "../../core/delivery/formats/pretty.ts";
import { exportRequest } from "../../core/drains/otlp/request.ts";
import { hasSpanIds } from "../../core/drains/otlp/spans.ts";
import { wideCommand } from "../../scripts/cli.ts";
import { ROOT } from "../../scripts/install.mjs";
import { installPhp, PHP, PORT } from "../../scripts/toolchains/php.ts";
import { parseLines, startCollector } from "../collector.ts";
import { startFpm } from "../php_fpm.ts";

await installPhp();
const wide = wideCommand();
const folder = mkdtempSync(join(tmpdir(), "wide-php-drains-"));
const fpm = await startFpm([`session.save_path=${folder}`, "display_errors=0"]);
after(async () => {
  await fpm.stop();
  rmSync(folder, { recursive: true });
});

let scripts = 0;
function script(code, place = folder) {
  const file = join(place, `${scripts++}.php`);
  const drains = "FileDrain, HttpDrain, OtlpDrain, PrettyDrain, RotatingFileDrain";
  writeFileSync(file, `<?php use Wide\\Drains\\{${drains}}; require '${PORT}/vendor/autoload.php'; ${code}`);
  return file;
}

async function command(code, { input = "", env = {} } = {}) {
  const child = spawn(PHP, [script(code)], { env: { PATH: process.env.PATH, ...env } });
  child.stdin.end(input);
  const [out, err] = [child.stdout, child.stderr].map(async (each) =>
    (await each.setEncoding("utf8").toArray()).join("")
  );
  const [status, signal] = await once(child, "close");
  return { status: signal ?? status, stdout: await out, stderr: await err };
}

async function until(condition) {
  for (const end = Date.now() + 30_000; !condition(); await setTimeout(10)) assert.ok(Date.now() < end, fpm.log());
}

const eventsAt = (collector) => collector.requests.flatMap(({ text }) => parseLines(text));

/** A collector that answers only once the page has arrived. A drain that sent first would wait out its minute. */
async function pageBeforeEvents(scriptFor) {
  let release;
  const released = new Promise((resolve) => release = resolve);
  using collector = await startCollector(() => released.then(() => 200));
  const file = scriptFor(collector.url);
  const page = await Promise.race([fpm.request(file), setTimeout(30_000, undefined, { ref: false })]);
  await until(() => collector.requests.length > 0);
  release();
  assert.ok(page, "The response waited for the collector");
  // The one worker is free again only when it has its answer.
  await fpm.request(script(""));
  return { page, requests: collector.requests };
}

for (const [drain, type] of [["HttpDrain", "application/x-ndjson"], ["OtlpDrain", "application/json"]]) {
  test(`under PHP-FPM, ${drain} sends one batch after the whole response has gone`, async () => {
    const { page, requests } = await pageBeforeEvents((url) =>
      script(`Wide\\initLogger(['drains' => [new ${drain}('${url}', timeoutMs: 60000)]]);
        Wide\\withLogger('first', fn () => print 'Hello');
        register_shutdown_function(fn () => Wide\\withLogger('last', fn () => print ', world'));`)
    );
    assert.equal(page.body, "Hello, world");
    assert.equal(requests.length, 1);
    assert.equal(requests[0].headers["content-type"], type);
    assert.match(requests[0].text, /"first".*"last"/s);
  });
}

test("under PHP-FPM, the event of a script that dies is sent, and the status stays", async () => {
  const { page, requests } = await pageBeforeEvents((url) =>
    script(`Wide\\initLogger(['drains' => [new HttpDrain('${url}', timeoutMs: 60000)]]);
      Wide\\withLogger('job', function () { ini_set('memory_limit', '8M'); for (;;) $all[] = str_repeat('x', 999); });`)
  );
  assert.equal(page.status, 500);
  assert.match(parseLines(requests[0].text)[0].error.message, /^Allowed memory size/);
});

test("under PHP-FPM, Laravel sends after its response to the drain that its configuration names", async () => {
  const { page, requests } = await pageBeforeEvents((url) =>
    script(`use Wide\\Tests\\Support\\LaravelApp;
      $drains = [HttpDrain::class => ['url' => '${url}', 'headers' => ['x-key' => 'k'], 'timeoutMs' => 60000]];
      LaravelApp::install('${folder}/laravel', ['drains' => $drains]);
      $app = LaravelApp::make('${folder}/laravel');
      $app->booted(fn () => $app['router']->get('/', fn () => 'Hello'));
      $kernel = $app->make(Illuminate\\Contracts\\Http\\Kernel::class);
      $kernel->terminate($request = Illuminate\\Http\\Request::capture(), $kernel->handle($request)->send());`)
  );
  assert.equal(page.body, "Hello");
  assert.equal(requests[0].headers["x-key"], "k");
  assert.equal(parseLines(requests[0].text)[0].http.status, 200);
});

test("under PHP-FPM, the rotating file is outside the public folder, and `wide errors` finds it", async () => {
  const project = join(folder, "project");
  mkdirSync(join(project, "public"), { recursive: true });
  writeFileSync(join(project, "composer.json"), "{}");
  await fpm.request(script(
    `Wide\\initLogger(['drains' => [new RotatingFileDrain()]]);
    Wide\\withLogger('checkout', fn () => throw new Wide\\WideError('Payment failed', fix: 'Try another card'));`,
    join(project, "public"),
  ));
  assert.equal(readdirSync(join(project, "public")).length, 1);
  const { stdout, stderr } = spawnSync("node", [wide, "errors"], { cwd: project, encoding: "utf8", stdio: ["ignore"] });
  assert.match(stdout, /Payment failed.*Try another card/s, stderr);
});

const logging = (drain, count, then = "") =>
  `$wide = Wide\\initLogger(['drains' => [${drain}]]);
  for ($n = 0; $n < ${count}; $n++) $wide->log()->info(['n' => $n]); ${then}`;
const REPORT = "$wide->flush(); echo $wide->stats()['dropped'];";

test("a command's events all arrive, however it ends and however many they are", async () => {
  const endings = [
    [5000, "", 0],
    [10, "exit(3);", 3],
    [10, "pcntl_fork() && pcntl_wait($status);", 0],
    [10, "register_shutdown_function(fn () => exit(4));", 4],
    [10, "posix_kill(getmypid(), SIGTERM); sleep(9);", "SIGTERM"],
  ];
  for (const [count, ending, expected] of endings) {
    using collector = await startCollector();
    const { status } = await command(logging(`new HttpDrain('${collector.url}', timeoutMs: 60000)`, count, ending));
    assert.deepEqual([status, eventsAt(collector).map(({ n }) => n)], [expected, [...Array(count).keys()]]);
  }
});

test("a worker of Laravel's queue sends between its jobs, and leaves a failing endpoint alone for a while", async () => {
  for (const [answer, batches] of [[200, [1, 1, 1]], [401, [1, 2]]]) {
    using collector = await startCollector(() => answer);
    await command(`use Wide\\Tests\\Support\\LaravelApp;
      $drains = [HttpDrain::class => ['url' => '${collector.url}', 'timeoutMs' => 60000]];
      LaravelApp::install('${folder}/worker', ['drains' => $drains]);
      ($kernel = LaravelApp::make('${folder}/worker')->make(Illuminate\\Contracts\\Console\\Kernel::class))->bootstrap();
      app('db')->statement('create table jobs (id integer primary key, queue, payload, attempts, reserved_at, available_at, created_at)');
      foreach (['a', 'b', 'c'] as $order) app('queue')->push(new Wide\\Tests\\Laravel\\SendReceipt($order));
      $kernel->call('queue:work', ['--stop-when-empty' => true, '--sleep' => 0]);`);
    assert.deepEqual(collector.requests.map(({ text }) => parseLines(text).length), batches);
  }
});

test("a batch is sent again after a reset and after Retry-After", async () => {
  using collector = await startCollector((_, index) =>
    ["reset", { status: 429, headers: { "retry-after": "1" } }][index] ?? 200
  );
  const { stdout } = await command(logging(`new HttpDrain('${collector.url}', timeoutMs: 60000)`, 1, REPORT));
  assert.deepEqual([stdout, collector.requests.length], ["0", 3]);
  assert.ok(collector.requests[2].at - collector.requests[1].at >= 990);
});

test("one bad event costs no other", async () => {
  const taken = [];
  using collector = await startCollector(({ text }) =>
    /"n":5/.test(text) ? 400 : (taken.push(...parseLines(text)), 200)
  );
  const { stdout } = await command(logging(`new HttpDrain('${collector.url}', timeoutMs: 60000)`, 8, REPORT));
  assert.deepEqual([stdout, taken.map(({ n }) => n)], ["1", [0, 1, 2, 3, 4, 6, 7]]);
});

test("a refusal or a redirect is not tried again, and its one warning holds no credential", async () => {
  for (const status of [401, 302]) {
    using collector = await startCollector(() => ({
      status,
      headers: { location: "/a" },
      body: "no such key: letmeinplease",
    }));
    const url = `${collector.url.replace("//", "//ann:hunter2@")}/hooks/private`;
    const drain = `new HttpDrain('${url}', ['x-key' => 'letmeinplease'], 60000)`;
    const { stdout, stderr } = await command(logging(drain, 3, REPORT));
    assert.deepEqual([stdout, collector.requests.length], ["3", 1]);
    assert.equal(collector.requests[0].headers.authorization, `Basic ${btoa("ann:hunter2")}`);
    assert.match(
      stderr,
      new RegExp(`^wide: Events are dropped, because 127.0.0.1:\\d+ answered ${status}: no such key`),
    );
    assert.doesNotMatch(stderr, /hunter2|letmeinplease|private|\n./);
  }
});

test("what a silent endpoint has not taken in time goes to the fallback", async () => {
  using collector = await startCollector(() => "hang");
  const drain = `new HttpDrain('${collector.url}/private', timeoutMs: 200, fallback: new FileDrain('${folder}/kept'))`;
  const { stdout, stderr } = await command(logging(drain, 3, REPORT));
  assert.deepEqual([stdout, parseLines(readFileSync(`${folder}/kept`, "utf8")).length], ["0", 3]);
  assert.match(
    stderr,
    /^wide: Events go to the fallback, because [\d.:]+ gave no answer: it hung up, or took too long\n$/,
  );
});

test("OtlpDrain reads the standard variables, and counts what a collector refuses", async () => {
  using collector = await startCollector(() => ({
    body: { partialSuccess: { rejectedLogRecords: "2", errorMessage: "old" } },
  }));
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: `${collector.url}/otlp/`,
    OTEL_EXPORTER_OTLP_HEADERS: "x-key=wrong",
    OTEL_EXPORTER_OTLP_LOGS_HEADERS: "x-key=a%20b, x-team=7",
    OTEL_EXPORTER_OTLP_TIMEOUT: "60000",
    OTEL_RESOURCE_ATTRIBUTES: "service.name=shop",
  };
  const { stdout, stderr } = await command(logging("new OtlpDrain()", 3, REPORT), { env });
  const [{ url, headers, text }] = collector.requests;
  assert.deepEqual([url.pathname, headers["x-key"], headers["x-team"], stdout], ["/otlp/v1/logs", "a b", "7", "2"]);
  assert.match(text, /"service.name","value":\{"stringValue":"shop"/);
  assert.match(stderr, /refused some events: old/);
});

/** The golden events that are written out in full. JavaScript reorders integer-like names, so each is written anew. */
const golden = readdirSync(join(ROOT, "conformance/cases"), { recursive: true })
  .filter((file) => file.endsWith(".expected.ndjson"))
  .flatMap((file) => readFileSync(join(ROOT, "conformance/cases", file), "utf8").split("\n"))
  .filter((line) => line.startsWith('{"wide"') && !/"\$(match|text|list)"/.test(line))
  .map((line) => ({ trace_id: "a".repeat(32), span_id: "b".repeat(16), ...JSON.parse(line) }))
  .slice(0, 999);
const input = golden.map((event) => `${JSON.stringify(event)}\n`).join("");
const replaying = (drain) =>
  `$drain = ${drain}; while ($line = fgets(STDIN)) $drain->write(rtrim($line), Wide\\Level::Info);`;

for (const signal of ["logs", "traces"]) {
  test(`OTLP ${signal} of the golden events are those of the TypeScript library`, async () => {
    using collector = await startCollector();
    await command(replaying(`new OtlpDrain('${collector.url}', '${signal}', timeoutMs: 60000)`), { input });
    const events = signal === "logs" ? golden : golden.filter((event) => event.outcome && hasSpanIds(event));
    const withoutVersion = (name, value) => name === "scope" ? value.name : value;
    assert.ok(events.length > 500);
    assert.deepEqual(
      JSON.parse(collector.requests[0].text, withoutVersion),
      JSON.parse(JSON.stringify(exportRequest(signal, events, {})), withoutVersion),
    );
  });
}

test("the tree of the golden events is that of the TypeScript library", async () => {
  for (const color of [false, true]) {
    const { stdout } = await command(replaying(`new PrettyDrain(color: ${color})`), { input });
    assert.deepEqual(stdout.split("\n"), golden.map((event) => `${pretty(event, color)}\n`).join("").split("\n"));
  }
});

test("a terminal gets the tree, unless it is production's", () => {
  const file = script("Wide\\withLogger('job', fn () => Wide\\useLogger()->error(new Exception('no')));");
  const onTerminal = (env) =>
    spawnSync("script", ["-qec", `'${PHP}' '${file}'`, "/dev/null"], {
      env: { PATH: process.env.PATH, NO_COLOR: "1", ...env },
      encoding: "utf8",
    }).stdout;
  assert.match(onTerminal({}), /ERROR \[app\] job .*└─ error: Exception: no\s+at \S+\.php:1/s);
  assert.match(onTerminal({ APP_ENV: "production" }), /^\{"wide":1/);
  assert.match(onTerminal({ WIDE_FORMAT: "json" }), /^\{"wide":1/);
});
