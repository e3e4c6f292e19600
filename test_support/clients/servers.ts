/**
 * Starts PostgreSQL, MySQL, Valkey alone and as a cluster, and MongoDB on loopback, with their data in a temporary folder.
 *
 * @module
 */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { installDatabases } from "../../scripts/toolchains/databases.ts";

/** Servers that are running. */
export interface Servers {
  /** Their ports, as the variables that the tests read. */
  env: Record<string, string>;
  stop(): Promise<void>;
}

const NAMES = ["postgres", "mysql", "valkey", "cluster", "mongodb"] as const;
type ServerName = (typeof NAMES)[number];

const HOST = "127.0.0.1";
const LONGEST_LIFE_MS = 45 * 60_000;
/** PostgreSQL and MySQL refuse to run as root. */
const NOBODY = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, HOST));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** Starts those that are named, or all of them. If one fails, it stops the others and throws. */
export async function startServers(names: readonly ServerName[] = NAMES): Promise<Servers> {
  const programs = await installDatabases();
  const home = mkdtempSync(join(tmpdir(), "wide-databases-"));
  chmodSync(home, 0o777);
  const children: ChildProcess[] = [];

  /** Runs a program until it prints `ready`, or else to its end. */
  function run(program: string, args: string[], ready?: RegExp): Promise<void> {
    const child = spawn(join(programs, program), args, { ...NOBODY, cwd: home, env: {}, timeout: LONGEST_LIFE_MS });
    children.push(child);
    let output = "";
    return new Promise((resolve, reject) => {
      for (const stream of [child.stdout, child.stderr]) {
        stream.on("data", (text) => {
          output = output.slice(-4000) + text;
          if (ready?.test(output)) resolve();
        });
      }
      child.on("error", reject).on(
        "close",
        (status) => status || ready ? reject(new Error(`${program} ended: ${output}`)) : resolve(),
      );
    });
  }

  async function stop(): Promise<void> {
    const running = children.filter((child) => child.pid && child.exitCode === null && !child.signalCode);
    // The data is thrown away. PostgreSQL must be asked, so that it ends its own children.
    await Promise.all(running.map((child) => {
      child.kill(child.spawnfile.endsWith("postgres") ? "SIGQUIT" : "SIGKILL");
      return once(child, "close");
    }));
    rmSync(home, { recursive: true, force: true });
  }

  const [postgres, mysql, valkey, cluster, clusterBus, mongodb] = (await freePorts(6)).map(String);
  const starts = {
    async postgres() {
      await run("initdb", ["--pgdata=postgres", "--username=shop", "--auth=trust", "--encoding=UTF8", "--no-sync"]);
      await run("postgres", ["-D", "postgres", "-h", HOST, "-p", postgres, "-k", "", "-F"], /ready to accept/);
    },
    async mysql() {
      const common = ["--no-defaults", `--datadir=${home}/mysql`, "--skip-log-bin", "--innodb-flush-method=nosync"];
      await run("mysqld", [...common, "--initialize-insecure"]);
      const address = [`--bind-address=${HOST}`, `--port=${mysql}`, `--socket=${home}/mysql.sock`, "--mysqlx=OFF"];
      await run("mysqld", [...common, ...address, "--performance-schema=OFF"], /ready for connections/);
    },
    valkey: () => run("valkey-server", ["--bind", HOST, "--port", valkey, "--save", ""], /Ready to accept/),
    async cluster() {
      const node = ["--cluster-enabled", "yes", "--cluster-port", clusterBus, "--cluster-announce-ip", HOST];
      await run("valkey-server", ["--bind", HOST, "--port", cluster, "--save", "", ...node], /Ready to accept/);
      // One node that has every slot.
      const client = connect(Number(cluster), HOST).end("CLUSTER ADDSLOTSRANGE 0 16383\r\n");
      await once(client.resume(), "close");
    },
    mongodb() {
      mkdirSync(join(home, "mongodb"));
      chmodSync(join(home, "mongodb"), 0o777);
      // Transactions need a replica set, which the test initiates.
      const args = ["--dbpath=mongodb", `--bind_ip=${HOST}`, `--port=${mongodb}`, "--nounixsocket", "--replSet=shop"];
      return run("mongod", args, /Waiting for connections/);
    },
  };
  const results = await Promise.allSettled(names.map((name) => starts[name]()));
  const failure = results.find((each) => each.status === "rejected");
  if (failure) throw (await stop(), failure.reason);
  const ports = { postgres, mysql, valkey, cluster, mongodb };
  return { env: Object.fromEntries(names.map((name) => [`${name.toUpperCase()}_PORT`, ports[name]])), stop };
}
