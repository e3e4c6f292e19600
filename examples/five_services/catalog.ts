/// <reference types="bun" />
// The catalog, on Bun: knows each item's price.
import { withWide } from "../../bun/mod.ts";
import { createError, initLogger, useLogger } from "../../core/mod.ts";

initLogger({ service: "catalog", sampling: { rates: { info: 0.1 } } });

const PRICES = new Map([["tea", 450], ["cups", 1200], ["kettle", 3900], ["anvil", 25000]]);

Bun.serve(withWide({
  hostname: "127.0.0.1",
  routes: {
    "/items/:item": ({ params: { item } }: Bun.BunRequest<"/items/:item">) => {
      const price = PRICES.get(item);
      useLogger().set({ item: { name: item, price } });
      if (price === undefined) {
        throw createError({
          message: "No such item",
          status: 404,
          why: "The catalog does not list it",
          fix: "Order tea or cups",
        });
      }
      return Response.json({ price });
    },
  },
}, { exclude: ["/health"] }));
