import { type Actions, error, redirect, type ServerLoad } from "@sveltejs/kit";
import { loadOrder } from "../../../../../routes.ts";

export const load: ServerLoad = ({ params: { id } }) => {
  if (id === "moved") redirect(307, "/orders/1");
  if (id === "missing") error(404);
  return { title: loadOrder(id!) };
};

export const actions: Actions = { default: ({ params: { id } }) => ({ paid: loadOrder(id!) }) };
