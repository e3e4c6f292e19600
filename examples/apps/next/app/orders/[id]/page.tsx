import { notFound, redirect } from "next/navigation";
import { loadOrder } from "../../../../routes.ts";
import { pay } from "./actions.ts";

export default async function Order({ params }: PageProps<"/orders/[id]">) {
  const { id } = await params;
  if (id === "moved") redirect("/orders/1");
  if (id === "missing") notFound();
  return (
    <form action={pay}>
      <h1>{loadOrder(id)}</h1>
      <input name="id" />
    </form>
  );
}
