import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { installPhp, PORT } from "../../scripts/toolchains/php.ts";
import { startCollector } from "../collector.ts";
import { startFpm } from "../php_fpm.ts";
import { temporaryProjects } from "../programs.ts";
import { eventually, startServer } from "../serving.ts";
import { axiom } from "../vendors/services.ts";

const project = temporaryProjects();

test("PHP under FPM reaches a vendor through the server, across the vendor's outage", async (t) => {
  const vendor = axiom();
  using backend = await startCollector(vendor.answer);
  const drains = [{ type: "axiom", url: backend.url, dataset: "logs", intervalMs: 20, backoffMs: 20 }];
  const cwd = project({
    "wide.jsonc": JSON.stringify({ serve: { drains } }),
    "order.php": `<?php require '${PORT}/vendor/autoload.php';
      Wide\\initLogger(['service' => 'billing', 'drains' => [new Wide\\Drains\\HttpDrain(getenv('WIDE_URL') . '/v1/events')]]);
      Wide\\withLogger('order', fn () => Wide\\useLogger()->set(['n' => (int) $_GET['n']]));`,
  });
  await using server = await startServer("store", [], { cwd, env: { AXIOM_TOKEN: "xaat-1" } });
  await installPhp();
  const fpm = await startFpm([], { WIDE_URL: server.url });
  t.after(() => fpm.stop());
  const order = async (n) =>
    assert.equal((await fpm.request(join(cwd, "order.php"), { QUERY_STRING: `n=${n}` })).status, 200, fpm.log());
  const arrived = (...numbers) => eventually(() => assert.deepEqual(vendor.stored.map(({ n }) => n), numbers));

  await order(1);
  await arrived(1);
  backend.answer = () => 503;
  for (const n of [2, 3, 4]) await order(n);
  await eventually(async () => {
    assert.equal(await server.metric('wide_serve_drain_queued{drain="axiom"}'), 3);
    assert.ok(await server.metric('wide_serve_drain_retried_total{drain="axiom"}'));
  });
  backend.answer = vendor.answer;
  await arrived(1, 2, 3, 4);
  assert.deepEqual(await server.events(), vendor.stored);
});
