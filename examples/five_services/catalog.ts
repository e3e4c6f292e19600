/// <reference types="bun" />
// The catalog, on Bun: knows each item's price.
import { withWide } from "../../bun/mod.ts";
import { createError, initLogger, useLogger } from "../../core/mod.ts";
import { watch } from "../../integrations/calls/bun.ts";
import { drains } from "./drains.ts";

initLogger({ service: "catalog", trace: true, drains, sampling: { rates: { info: 0.1 } } });

const sql = watch(new Bun.SQL(Bun.env.DATABASE_URL!, { max: 2 }));

Bun.serve(withWide({
  hostname: "127.0.0.1",
  routes: {
    "/items/:item": async ({ params: { item } }: Bun.BunRequest<"/items/:item">) => {
      const [row]: { price: number }[] = await sql`SELECT price FROM prices WHERE item = ${item}`;
      const price = row?.price;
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
