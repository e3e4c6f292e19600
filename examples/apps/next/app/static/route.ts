import { withWide } from "../../wide.ts";

export const dynamic = "error";

export const GET = withWide(() => new Response("built once"));
