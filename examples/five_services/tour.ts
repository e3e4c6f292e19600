// `npm run five-services`: sends orders through five services in four languages, and asks `wide serve` about them.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { wideCommand } from "../../scripts/cli.ts";
import { startServer } from "../../test_support/serving.ts";
import { type PlaceOrder, withServices } from "./services.ts";

const HEALTHY_ORDERS = 200;
const [GOOD_CARD, DECLINED_CARD] = ["4242 4242 4242 4242", "4000 0000 0000 0002"];

/** The id decides what a rate keeps, and a rate of 10% keeps the first of these and not the second. */
const [SAMPLED_IN, SAMPLED_OUT] = ["req-1", "abc"];

async function placeOrders(placeOrder: PlaceOrder): Promise<void> {
  for (let n = 0; n < HEALTHY_ORDERS; n++) {
    const response = await placeOrder({ item: "tea", card: GOOD_CARD });
    const answer = await response.text();
    if (!response.ok) throw new Error(`A healthy order failed: ${answer}`);
  }
  const failing = [
    ["tea", DECLINED_CARD, SAMPLED_IN],
    ["tea", DECLINED_CARD, SAMPLED_OUT],
    ["unicorn", GOOD_CARD],
    ["kettle", GOOD_CARD],
    ["anvil", GOOD_CARD],
  ];
  for (const [item, card, id] of failing) {
    console.log(`An order for ${item} got: ${await (await placeOrder({ item, card }, id)).text()}`);
  }
}

const wide = wideCommand(), store = mkdtempSync(join(tmpdir(), "wide-five-services-store-"));
const server = await startServer(store);
try {
  const { WIDE_OTLP_URL } = process.env;
  const folder = await withServices(placeOrders, { WIDE_URL: server.url, ...WIDE_OTLP_URL && { WIDE_OTLP_URL } });

  console.log(`\nOf ${HEALTHY_ORDERS} healthy orders and 5 failing ones, at a rate of 10%, ${folder} holds:`);
  for (const file of readdirSync(folder)) {
    console.log(`  ${file}: ${readFileSync(join(folder, file), "utf8").split("\n").length - 1} events`);
  }
  console.log(`Each service also sent them to a wide serve. To see them in the page, run: wide ui ${store}`);

  for (const question of [["trace", SAMPLED_IN], ["trace", SAMPLED_OUT], ["errors"]]) {
    console.log(`\n$ wide ${question.join(" ")} --from ${server.url}`);
    execFileSync("node", [wide, ...question, "--from", server.url], { stdio: ["ignore", "inherit", "inherit"] });
  }
} finally {
  await server.stop();
}
