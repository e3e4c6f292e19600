import { closeSync, openSync, writeFileSync } from "node:fs";
import { createError, createWide, type Logger, type WideOptions } from "../core/mod.ts";

/** What a generated request is like. A test plants a cause by deciding from it what fails or is slow. */
export interface Shopper {
  plan: string;
  region: string;
  items: number;
  cents: number;
  tags: string[];
  /** From 0 to 1, and independent of all else. */
  chance: number;
}

export interface TrafficOptions extends WideOptions {
  seed?: number;
  fails?(shopper: Shopper): boolean;
  isSlow?(shopper: Shopper): boolean;
}

const ROUTES = [["GET", "/products/:id"], ["GET", "/products/:id"], ["GET", "/cart"], ["POST", "/checkout"]];

/** Has the real logger write a shop's requests to a file, ten a second, the same for the same seed. */
export function writeTraffic(path: string, count: number, options: TrafficOptions = {}): void {
  const { seed = 1, fails = ({ chance }) => chance < 0.03, isSlow = () => false, ...wideOptions } = options;
  let state = seed, elapsed = 0, index = 0, block = "";
  function random(): number {
    let bits = Math.imul((state += 0x9e3779b9) ^ state >>> 16, 0x21f0aaad);
    bits = Math.imul(bits ^ bits >>> 15, 0x735a2d97);
    return ((bits ^ bits >>> 15) >>> 0) / 2 ** 32;
  }
  const pick = <Item>(...items: Item[]): Item => items[Math.floor(random() * items.length)];
  const fd = openSync(path, "w");
  const wide = createWide({
    service: "shop",
    environment: "production",
    level: "info",
    stacks: false,
    exitHooks: false,
    clock: { now: () => Date.UTC(2026, 2, 3) + index * 100, monotonic: () => elapsed },
    newId: () => `${seed}-${index.toString(16).padStart(8, "0")}-0000-4000-8000-000000000000`,
    drains: [{ name: "block", open: () => ({ write: (_event, line) => void (block += `${line}\n`) }) }],
    ...wideOptions,
  });

  function serve(log: Logger): void {
    const [method, route] = pick(...ROUTES);
    const shopper: Shopper = {
      plan: pick("free", "free", "pro", "team"),
      region: pick("eu", "us", "ap", "sa", "af"),
      items: 1 + Math.floor(random() * 7),
      cents: Math.floor(random() * 100_000),
      tags: [pick("web", "ios", "android"), pick("new", "returning")],
      chance: random(),
    };
    const { plan, region, items, cents, tags } = shopper;
    log.set({
      user: { id: `usr_${Math.floor(random() * 5000)}`, plan, account_age_days: index % 900 },
      cart: { id: `cart_${index}`, items, total_cents: cents, currency: "EUR" },
    });
    log.set({
      payment: { provider: pick("stripe", "adyen"), method: "card", attempt: 1 },
      flags: { new_checkout: random() < 0.5 },
      zone: region,
      tags,
    });
    log.time("database", () => elapsed += Math.exp(random() * 4) + (isSlow(shopper) ? 1500 : 0));
    elapsed += random() * 5;
    const hasFailed = fails(shopper);
    if (hasFailed) {
      log.error(
        createError({ message: `Order ${index} failed`, status: 502, why: "The gateway timed out", fix: "Try again" }),
      );
    }
    log.set({ http: { method, path: route.replace(":id", `${index % 500}`), route, status: hasFailed ? 502 : 200 } });
    log.emit();
  }

  for (; index < count; index++) {
    serve(wide.createLogger());
    if (block.length < 1 << 20 && index < count - 1) continue;
    writeFileSync(fd, block);
    block = "";
  }
  closeSync(fd);
}
