import { data, type LoaderFunctionArgs, redirect, useLoaderData } from "react-router";
import { loadOrder } from "../../routes.ts";

export function loader({ params: { id } }: LoaderFunctionArgs) {
  if (id === "moved") throw redirect("/orders/1");
  if (id === "missing") throw data(null, { status: 404 });
  return loadOrder(id!);
}

export const action = loader;

export default function Order() {
  return <h1>{useLoaderData<typeof loader>()}</h1>;
}
