/**
 * Records the commands of ioredis and of node-redis, to Redis or Valkey.
 *
 * @module
 */
import { refuse } from "../../core/base/check.ts";
import { bound } from "../../core/calls/context.ts";
import { adoptResults, checkOptions, hasMethods, intercept, once, type WatchOptions } from "./parts/intercept.ts";
import { perform, performEither } from "./parts/perform.ts";
import { batchPlan, commandPlan } from "./parts/redis_commands.ts";

export type { WatchOptions };

interface Address {
  host?: string;
  port?: number;
  path?: string;
}

interface IoRedis {
  options: Address;
  /** A cluster's. */
  startupNodes?: (Address | string | number)[];
  status: string;
  scriptsSet: Record<string, unknown>;
  addedBuiltinSet?: Set<string>;
  getBuiltinCommands(): string[];
}

interface NodeRedis {
  options?: { url?: string; socket?: Address };
  /** What the client, and each view of it such as `withTypeMapping` gives, inherit from. */
  _self?: NodeRedis;
}

/** What ioredis sends by itself while it connects, in the context of whoever caused that. */
const HANDSHAKE = new Set(["auth", "client", "hello", "info", "readonly", "select"]);

/**
 * Records each command of a client as a call of the current event, with its hits and misses and without its keys. A
 * pipeline or a transaction is one call. It gives the same client back.
 *
 * @throws {TypeError} If that is no client of ioredis, and no client or pool of node-redis, or an option is wrong.
 */
export function watch<Redis extends { sendCommand: unknown }>(client: Redis, options: WatchOptions = {}): Redis {
  checkOptions(options);
  if (hasMethods(client, "getBuiltinCommands")) watchIoRedis(client as unknown as IoRedis, options);
  else if (hasMethods(client, "_executeMulti")) watchNodeRedis(client as NodeRedis, options);
  else if (hasMethods(client, "execute") && "totalClients" in client) watchPool(client as NodeRedis, options);
  else {refuse(
      "the first argument of watch",
      "must be a client of ioredis, or from createClient or createClientPool of redis",
    );}
  return client;
}

const targetOf = ({ host, port = 6379, path }: Address): string | undefined => path ?? (host && `${host}:${port}`);

/** Each command's own method is watched, since `sendCommand` is called later, and for another, under auto-pipelining. */
function watchIoRedis(redis: IoRedis, options: WatchOptions): void {
  once(redis, () => {
    const [node] = redis.startupNodes ?? [];
    const target = options.target ?? targetOf(typeof node === "object" ? node : redis.options);
    const watchCommand = (name: string): void => {
      for (const method of [name, `${name}Buffer`]) {
        intercept(redis, method, (proceed, args, self) => {
          // A pipeline borrows the methods of the application's own commands.
          if (self !== redis || (redis.status === "connect" && HANDSHAKE.has(name))) return proceed();
          return performEither(commandPlan(name === "call" ? args[0] : name, target), proceed, args);
        });
      }
    };
    const own = [...Object.keys(redis.scriptsSet), ...redis.addedBuiltinSet ?? []];
    for (const name of new Set([...redis.getBuiltinCommands(), ...own, "call"])) {
      if (name !== "multi" && name !== "monitor") watchCommand(name);
    }
    for (const name of ["defineCommand", "addBuiltinCommand"]) {
      adoptResults(redis, name, (_, name) => watchCommand(name));
    }
    adoptResults(redis, "pipeline", (batch) => watchBatch(batch, "PIPELINE", target));
    adoptResults(redis, "multi", (batch) => watchBatch(batch, "MULTI", target));
    adoptResults(redis, "duplicate", (copy) => watch(copy, options));
  });
}

function watchBatch(batch: { _queue: { name: string }[] }, label: "PIPELINE" | "MULTI", target?: string): object {
  const commands = (): string[] =>
    batch._queue.map(({ name }) => name).filter((name) => label === "PIPELINE" || !/^(multi|exec)$/.test(name));
  const repliesIn = (pairs: unknown[]): unknown[] => (pairs as unknown[][]).map(([error, reply]) => error ?? reply);
  intercept(
    batch,
    "exec",
    (proceed, args) => performEither(batchPlan(label, commands, target, repliesIn), proceed, args),
  );
  return batch;
}

function watchNodeRedis(client: NodeRedis, options: WatchOptions): void {
  const redis = client._self ?? client;
  once(redis, () => {
    const { url = "", socket } = client.options ?? {};
    const target = options.target ??
      (URL.canParse(url) && new URL(url).host || targetOf({ host: "localhost", ...socket }));
    intercept(redis, "sendCommand", (proceed, [args]) => perform(commandPlan(args?.[0], target), proceed));
    for (const [method, label] of [["_executeMulti", "MULTI"], ["_executePipeline", "PIPELINE"]] as const) {
      intercept(
        redis,
        method,
        (proceed, [commands]) =>
          perform(batchPlan(label, () => commands.map(({ args }: { args: unknown[] }) => args[0]), target), proceed),
      );
    }
    adoptResults(redis, "duplicate", (copy) => watch(copy, options));
  });
}

/** A pool does everything through `execute`, whose task runs when another request's has ended. */
function watchPool(client: NodeRedis, options: WatchOptions): void {
  const pool = client._self ?? client;
  once(
    pool,
    () =>
      intercept(
        pool,
        "execute",
        (proceed, [task]) => proceed([bound((lent: NodeRedis) => (watchNodeRedis(lent, options), task(lent)))]),
      ),
  );
}
