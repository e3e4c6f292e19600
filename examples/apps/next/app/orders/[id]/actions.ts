"use server";
import { redirect } from "next/navigation";
import { loadOrder } from "../../../../routes.ts";
import { withAction } from "../../../wide.ts";

export const pay = withAction("orders.pay", (form: FormData) => {
  if (form.get("id") === "moved") redirect("/orders/1");
  loadOrder(String(form.get("id")));
});
