import { join } from "node:path";
import { findGo, GO_PROGRAMS, runGo } from "../../scripts/toolchains/go.ts";
import type { Port } from "../runner/port.ts";

const env = { GORACE: "halt_on_error=1 atexit_sleep_ms=0" };

export default {
  async prepare() {
    // A race then fails the check that caused it, and `go test -race` has most packages compiled already.
    const race = (await findGo()).hasRace ? ["-race"] : [];
    await runGo("build", ...race, "-o", `${GO_PROGRAMS}/`, "./conformance/driver", "./conformance/server");
  },
  drivers: [{ name: "go", command: [join(GO_PROGRAMS, "driver")], env }],
  servers: ["net-http", "chi", "gin", "echo", "fasthttp"].map((name) => ({
    name,
    runtime: "go",
    command: [join(GO_PROGRAMS, "server"), name],
    env,
  })),
} satisfies Port;
