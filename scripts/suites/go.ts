import { startServers } from "../../test_support/clients/servers.ts";
import { conformance } from "../runners.ts";
import { execute, succeed, type Suite, sum, type Tally } from "../suite.ts";
import { findGo, findStaticcheck, type Go, OLDEST, PORT, runGo } from "../toolchains/go.ts";

/** Every step builds for the race detector, so that each package is compiled once. */
async function findRacingGo(): Promise<Go> {
  const go = await findGo();
  if (!go.hasRace) throw new Error("Go's race detector needs a C compiler. Install gcc, and leave CGO_ENABLED unset");
  return go;
}

/** Counts the tests, subtests and examples that `go test` reports. */
async function goTest({ go, env, packages }: Go, flags: string[], variables = {}): Promise<Tally> {
  const { status, output } = await execute([go, "test", ...flags, "-vet=off", "-count=1", "-v", ...packages], {
    cwd: PORT,
    env: { ...env, ...variables, GORACE: "atexit_sleep_ms=0" },
    quiet: true,
  });
  const count = (verdict: string): number => output.match(new RegExp(`^ *--- ${verdict}: `, "gm"))?.length ?? 0;
  const passed = count("PASS");
  return { passed, failed: count("FAIL") || (status === 0 && passed > 0 ? 0 : 1) };
}

export default {
  async check() {
    const { gofmt, env, packages } = await findRacingGo();
    const unformatted = await succeed([gofmt, "-l", "-s", ".", "../../examples/five_services"], { cwd: PORT });
    if (unformatted) throw new Error(`Run gofmt -s -w on these files of ports/go:\n${unformatted}`);
    await runGo("vet", "-race", ...packages);
    await succeed([await findStaticcheck(), ...packages], {
      cwd: PORT,
      env: { ...env, GOFLAGS: `${env.GOFLAGS} -race` },
    });
  },
  async test() {
    const database = await startServers(["postgres"]);
    const current = await findRacingGo().then((go) => goTest(go, ["-race"], database.env)).finally(database.stop);
    return sum(current, await goTest(await findGo(OLDEST), []), await conformance("--port", "go", "--http"));
  },
} satisfies Suite;
