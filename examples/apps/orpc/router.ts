import { call, ORPCError, os, type } from "@orpc/server";
import { wide } from "@x/wide/orpc";
import { loadOrder } from "../routes.ts";

export const base = os.$context<{ request: Request }>().use(wide());

const find = base.input(type<string>()).handler(({ input }) => loadOrder(input));

export const router = {
  orders: {
    find,
    reorder: base.input(type<string>()).handler(({ input, context }) => call(find, input, { context })),
    cancel: base.errors({ SHIPPED: { status: 409, data: type<{ carrier: string }>() } }).handler(({ errors }) => {
      throw errors.SHIPPED({ data: { carrier: "post" } });
    }),
    lost: base.handler(() => Promise.reject(new ORPCError("NOT_FOUND"))),
  },
};
