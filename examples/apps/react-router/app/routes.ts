import { route, type RouteConfig } from "@react-router/dev/routes";

export default [
  route("orders/:id", "order.tsx"),
  ...["users/:id", "status/:code", ":step"].map((path) => route(path, "resource.ts", { id: path })),
] satisfies RouteConfig;
