// `npm run check` type-checks this file, so each expected error below is an assertion.
import assert from "node:assert/strict";
import { test } from "node:test";
import { recording } from "../test_support/events.ts";
import { defineErrorCatalog } from "./mod.ts";

interface Checkout {
  user: { id: string; plan: "free" | "pro" };
  cart?: { items: number; skus: string[] };
}

test("declared fields are checked, and undeclared ones are free", () => {
  const wide = recording();
  const log = wide.createLogger<Checkout>({ user: { id: "u_1" } });
  log.set({ message: "typed names are always allowed", user: { plan: "pro" } });
  log.set("cart.items", 1);
  log.increment("cart.items");
  log.append("cart.skus", "tea");
  log.emit();
  assert.deepEqual(wide.events[0].cart, { items: 2, skus: ["tea"] });

  // @ts-expect-error: no such plan
  log.set({ user: { plan: "gold" } });
  // @ts-expect-error: no such field
  log.set({ usr: { id: "u_1" } });
  // @ts-expect-error: no such path
  log.set("user.name", "x");
  // @ts-expect-error: not a number
  log.increment("user.id");
  // @ts-expect-error: not a string
  log.append("cart.skus", 1);

  const free = wide.createLogger();
  const checkout: Checkout = { user: { id: "u_1", plan: "pro" } };
  free.set(checkout);
  free.set("any.path", new Date());
  free.append("any.list", { a: 1 });
});

test("a catalog's factories take their templates' parameters", () => {
  const errors = defineErrorCatalog("cart", {
    empty: { message: "Empty" },
    limit: { message: ({ most }: { most: number }) => `At most ${most}`, fix: ({ item }: { item: string }) => item },
  });
  const code: "cart.limit" = errors.limit({ most: 3, item: "tea" }, { cause: errors.empty() }).code;
  assert.equal(code, "cart.limit");
  // @ts-expect-error: `item` is missing
  errors.limit({ most: 3 });
  // @ts-expect-error: no such error
  assert.equal(errors.full, undefined);
});
