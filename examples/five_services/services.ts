/**
 * Builds the five services, and runs them and their database on loopback.
 *
 * @module
 */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { RunningServer } from "../../conformance/http/running_server.ts";
import type { Server } from "../../conformance/runner/port.ts";
import { BUN, DENO } from "../../scripts/runtimes.ts";
import { succeed } from "../../scripts/suite.ts";
import { installDatabases } from "../../scripts/toolchains/databases.ts";
import { build, program } from "../../scripts/toolchains/dotnet.ts";
import { buildGo, GO_PROGRAMS } from "../../scripts/toolchains/go.ts";
import { installPhp, PHP } from "../../scripts/toolchains/php.ts";
import { type Servers, startServers } from "../../test_support/clients/servers.ts";

const HERE = "examples/five_services";
const PATIENCE_MS = 20_000;

/** Places an order with the gateway, under a request id of the caller's or else of the gateway's. */
export type PlaceOrder = (order: { item: string; card: string }, requestId?: string) => Promise<Response>;

async function buildAll(laravelFolder: string): Promise<void> {
  await buildGo(`../../${HERE}/stock`);
  await build(`../../${HERE}/shipping`);
  await installPhp();
  await succeed([PHP, "index.php"], { cwd: `${HERE}/billing`, env: { APP_FOLDER: laravelFolder } });
}

const downstream = (laravelFolder: string): Server[] => [
  { name: "catalog", command: [BUN, `${HERE}/catalog.ts`] },
  { name: "stock", command: [join(GO_PROGRAMS, "stock")] },
  { name: "shipping", command: program("Shipping", "--urls=http://127.0.0.1:$PORT"), cwd: `${HERE}/shipping` },
  {
    name: "billing",
    command: [PHP, "-q", "-S", "127.0.0.1:$PORT", "index.php"],
    cwd: `${HERE}/billing`,
    env: { APP_FOLDER: laravelFolder },
  },
];

/** Makes the services' tables. Gives the variables that name the database, as a URL and as libpq has them. */
async function createTables(port: string): Promise<Record<string, string>> {
  const url = `postgres://shop@127.0.0.1:${port}/postgres`;
  await succeed([join(await installDatabases(), "psql"), url, "--set=ON_ERROR_STOP=1", `--file=${HERE}/schema.sql`]);
  return { DATABASE_URL: url, PGHOST: "127.0.0.1", PGPORT: port, PGUSER: "shop", PGDATABASE: "postgres" };
}

/**
 * Runs the services for as long as `visit` takes. Gives a new folder that holds each one's `<name>.ndjson`.
 *
 * @param env Variables that every service gets, such as `WIDE_URL`.
 */
export async function withServices(
  visit: (placeOrder: PlaceOrder) => Promise<void>,
  env: Record<string, string> = {},
): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "wide-five-services-"));
  const laravelFolder = join(folder, "laravel");
  const running = new Map<string, RunningServer>();
  let database: Servers | undefined;
  async function start(server: Server): Promise<string> {
    const started = await RunningServer.start({ ...server, env: { ...env, ...server.env } }, PATIENCE_MS);
    running.set(server.name, started);
    await started.ready().catch((cause: Error) => {
      throw new Error([`${server.name}: ${cause.message}`, ...started.child.diagnostics()].join("\n"), { cause });
    });
    return `http://127.0.0.1:${started.port}`;
  }

  try {
    mkdirSync(laravelFolder);
    await buildAll(laravelFolder);
    database = await startServers(["postgres"]);
    env = { ...await createTables(database.env.POSTGRES_PORT), ...env };
    const urls: Record<string, string> = {};
    for (const server of downstream(laravelFolder)) urls[`${server.name.toUpperCase()}_URL`] = await start(server);
    const command = [DENO, "run", "--allow-net=127.0.0.1", "--allow-env", `${HERE}/gateway.ts`];
    const gateway = await start({ name: "gateway", command, env: urls });
    await visit((order, requestId) =>
      fetch(`${gateway}/orders`, {
        method: "POST",
        headers: requestId ? { "x-request-id": requestId } : {},
        body: JSON.stringify(order),
        signal: AbortSignal.timeout(PATIENCE_MS),
      })
    );
    // Laravel writes an event after its response. PHP's server takes one request at a time, so this waits for that.
    await running.get("billing")!.ready();
  } finally {
    await Promise.all([...running.values()].map((server) => server.stop()));
    await database?.stop();
    rmSync(laravelFolder, { recursive: true });
  }
  for (const [name, { unclaimed }] of running) {
    writeFileSync(join(folder, `${name}.ndjson`), unclaimed.map(({ value }) => `${JSON.stringify(value)}\n`).join(""));
  }
  return folder;
}
