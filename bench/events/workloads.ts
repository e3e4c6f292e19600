/** What a logger that accumulates is called through. */
export interface Accumulator {
  set(fields: Record<string, unknown>): void;
  error(error: Error): void;
}

/** One kind of event, as calls and as the finished object that loggers without accumulation are handed. */
export interface Workload {
  status: number;
  accumulate(log: Accumulator, i: number): void;
  /** `error` is what the logger wants in the place of the `Error`, if the event has one. */
  whole(i: number, request_id: string, error: unknown): Record<string, unknown>;
  /** The event as wide would write it, as one literal and with nothing masked. */
  floor(i: number): object;
  error?: Error;
}

const checkout: Workload = {
  status: 200,
  accumulate(log, i) {
    log.set({
      user: { id: `usr_${i}`, plan: i & 1 ? "pro" : "free", email: `u${i}@example.com`, account_age_days: i % 900 },
    });
    log.set({ cart: { id: `cart_${i}`, items: 1 + (i % 7), total_cents: 999 + i, currency: "EUR", coupon: null } });
    log.set({
      payment: { provider: "stripe", method: "card", attempt: 1, latency_ms: 80 + (i % 50), token: `tok_${i}` },
    });
    log.set({ user: { returning: true }, flags: { new_checkout: true, express: false }, tags: ["web", "eu"] });
  },
  whole: (i, request_id) => checkoutEvent(i, request_id),
  floor: (i) => checkoutEvent(i, crypto.randomUUID(), new Date().toISOString()),
};

/** Without a timestamp, the members that a logger adds by itself are left out. */
function checkoutEvent(i: number, request_id: string, timestamp?: string): Record<string, unknown> {
  const http = { method: "POST", path: "/checkout", status: 200 };
  const user = {
    id: `usr_${i}`,
    plan: i & 1 ? "pro" : "free",
    email: `u${i}@example.com`,
    account_age_days: i % 900,
    returning: true,
  };
  const cart = { id: `cart_${i}`, items: 1 + (i % 7), total_cents: 999 + i, currency: "EUR", coupon: null };
  const payment = { provider: "stripe", method: "card", attempt: 1, latency_ms: 80 + (i % 50), token: `tok_${i}` };
  const flags = { new_checkout: true, express: false };
  const tags = ["web", "eu"];
  if (!timestamp) return { request_id, duration_ms: 0, outcome: "ok", http, user, cart, payment, flags, tags };
  return {
    wide: 1,
    timestamp,
    level: "info",
    service: "shop",
    request_id,
    duration_ms: 0,
    outcome: "ok",
    environment: "production",
    http,
    user,
    cart,
    payment,
    flags,
    tags,
  };
}

const SQL = "SELECT o.id, o.total_cents, c.name FROM orders o JOIN customers c ON c.id = o.customer_id " +
  "WHERE o.state = 'open' AND o.created_at > $1 AND c.region = $2 ORDER BY o.created_at DESC LIMIT 50; ";
const AGENT = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/120.0.0.0 Safari/537.36";
const NOTE = "Please leave the parcel with the neighbours if nobody answers, and ring twice: the bell is weak. ".repeat(
  12,
);

// Made once, because making an error costs more than logging it, and costs every logger the same.
const error = new Error("canceling statement due to statement timeout");
error.stack = `Error: ${error.message}` + ["parse", "query", "transaction", "findOpen", "checkout", "dispatch", "serve"]
  .map((name, line) =>
    `\n    at async ${name} (file:///srv/shop/node_modules/@shop/store/${name}.js:${line * 37 + 11}:9)`
  ).join("");

const failureFields = (i: number) => ({
  user: { id: `usr_${i}`, email: `u${i}@example.com`, agent: AGENT },
  payment: { token: `tok_${i}` },
  query: { text: SQL.repeat(3), rows: 0, replica: false },
  order: { note: NOTE, lines: [{ sku: `tea_${i}`, count: 2 }, { sku: "cup", count: 6 }, { sku: "pot", count: 1 }] },
});

const failure: Workload = {
  status: 500,
  error,
  accumulate(log, i) {
    log.set(failureFields(i));
    log.error(error);
  },
  whole: (i, request_id, error) => ({
    request_id,
    duration_ms: 0,
    outcome: "error",
    http: { method: "POST", path: "/checkout", status: 500 },
    ...failureFields(i),
    error,
  }),
  floor(i) {
    const { user, payment, query, order } = failureFields(i);
    return {
      wide: 1,
      timestamp: new Date().toISOString(),
      level: "error",
      service: "shop",
      request_id: crypto.randomUUID(),
      duration_ms: 0,
      outcome: "error",
      environment: "production",
      http: { method: "POST", path: "/checkout", status: 500 },
      user,
      payment,
      query,
      order,
      error: { name: error.name, message: error.message, stack: error.stack },
    };
  },
};

/** `checkout` is the design's workload. `failure` has another shape, an error and long strings. */
export const WORKLOADS: Record<string, Workload> = { checkout, failure };
