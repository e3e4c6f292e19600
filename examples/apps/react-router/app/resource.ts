import { data, type LoaderFunctionArgs, redirect } from "react-router";
import { routes, serveStep } from "../../routes.ts";

export function loader({ request, params: { id, code, step } }: LoaderFunctionArgs) {
  if (step === "redirect") throw redirect("/users/1");
  if (step === "not-found") throw data("Not Found", { status: 404 });
  return id || code ? routes[id ? "/users/:id" : "/status/:code"](request) : serveStep(step!, request);
}

export const action = loader;
