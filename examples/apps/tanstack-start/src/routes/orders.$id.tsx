import { createFileRoute, notFound, redirect } from "@tanstack/react-router";
import { createServerFn } from "@tanstack/react-start";
import { loadOrder } from "../../../routes.ts";

const findOrder = createServerFn({ method: "POST" })
  .validator((input: unknown) => String(input instanceof FormData ? input.get("id") : input))
  .handler(({ data: id }) => {
    if (id === "moved") throw redirect({ href: "/orders/1" });
    if (id === "missing") throw notFound();
    return loadOrder(id);
  });

export const Route = createFileRoute("/orders/$id")({
  loader: ({ params }) => findOrder({ data: params.id }),
  component: Order,
  errorComponent: () => <h1>Our own error page</h1>,
});

function Order() {
  return (
    <form action={findOrder.url} method="post">
      <h1>{Route.useLoaderData()}</h1>
      <input name="id" />
    </form>
  );
}
