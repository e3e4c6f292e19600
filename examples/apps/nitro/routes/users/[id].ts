import { defineHandler } from "nitro";
import { routes } from "../../../routes.ts";

export default defineHandler(({ req }) => routes["/users/:id"](req));
