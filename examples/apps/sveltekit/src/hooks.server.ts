import { redirect } from "@sveltejs/kit";
import { type Handle, type HandleServerError, sequence } from "@sveltejs/kit/hooks";
import { wide } from "@x/wide/sveltekit";
import { loadOrder, mapError, options } from "../../routes.ts";

const hooks = wide({
  ...options,
  onError: mapError,
  handleError: ({ error }) => error instanceof RangeError ? { status: 422, message: "Out of range" } : undefined,
});

const guard: Handle = ({ event, resolve }) => {
  if (event.url.pathname === "/guarded") redirect(303, "/users/1");
  if (event.url.pathname === "/guard-fails") loadOrder("unpaid");
  if (event.url.pathname === "/guard-overflows") throw new RangeError("too far");
  return resolve(event);
};

export const handle: Handle = sequence(hooks.handle, guard);
export const handleError: HandleServerError = hooks.handleError;
