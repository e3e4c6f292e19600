import { createStartHandler, defaultStreamHandler } from "@tanstack/react-start/server";
import { createServerEntry } from "@tanstack/react-start/server-entry";
import { logging } from "./wide.server.ts";

export default createServerEntry({
  fetch: logging.withWide(createStartHandler(logging.withPages(defaultStreamHandler))),
});
