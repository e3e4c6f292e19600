import { Hono } from "hono";
import { streamText } from "hono/streaming";
import { defineErrorCatalog, useLogger } from "../../core/mod.ts";
import { onError, wide } from "../../integrations/hono.ts";

const payment = defineErrorCatalog("payment", {
  declined: {
    status: 402,
    message: "Payment failed",
    why: ({ reason }: { reason: string }) => `The issuer declined the card: ${reason}`,
    fix: "Try another card",
  },
});

interface Order {
  email: string;
  card: string;
  items: string[];
}

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Deep in the call tree, with no logger passed down. */
async function charge(card: string, cents: number): Promise<void> {
  const log = useLogger();
  log.set({ payment: { card, cents } });
  await log.time("gateway", () => sleep(20));
  if (card.endsWith("0002")) throw payment.declined({ reason: "insufficient funds" }, { internal: { attempt: 1 } });
}

/** A small shop. */
export const app = new Hono()
  .use(wide())
  .onError(onError)
  .post("/checkout", async (c) => {
    const { email, card, items } = await c.req.json<Order>();
    c.get("log").set({ user: { id: "u_1", plan: "pro", email }, cart: { items } });
    await charge(card, items.length * 999);
    return c.json({ paid: true });
  })
  .get("/reports/:month", async (c) => {
    const log = c.get("log");
    log.warn("The cache is cold", { month: c.req.param("month") });
    await log.time("database", () => sleep(600));
    return c.json({ orders: 1200 });
  })
  .get("/export", (c) =>
    streamText(c, async (stream) => {
      for (const item of ["tea", "cups", "kettle"]) {
        await stream.writeln(item);
        useLogger().increment("export.rows");
        await sleep(50);
      }
    }));
