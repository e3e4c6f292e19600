import { routes } from "../../../../routes.ts";
import { withWide } from "../../../wide.ts";

export const GET = withWide(routes["/users/:id"]);
