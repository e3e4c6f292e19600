import { join } from "node:path";
import { buildGo, GO_PROGRAMS } from "../../scripts/toolchains/go.ts";
import type { Port } from "../runner/port.ts";

/** A race fails the check that caused it. */
const env = { GORACE: "halt_on_error=1 atexit_sleep_ms=0" };

export default {
  prepare: () => buildGo("./conformance/driver", "./conformance/server"),
  drivers: [{ name: "go", command: [join(GO_PROGRAMS, "driver")], env }],
  servers: ["net-http", "chi", "gin", "echo", "fasthttp", "fiber", "fiber2"].map((name) => ({
    name,
    runtime: "go",
    command: [join(GO_PROGRAMS, "server"), name],
    env,
  })),
} satisfies Port;
