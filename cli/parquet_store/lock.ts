import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { UserError } from "../user_error.ts";

export const LOCK = "lock";

/**
 * Takes a store for one writer, and gives the function that lets go of it.
 *
 * The system's own lock ends with its process however that dies, and holds between containers, as a file with a pid
 * does not. Node cannot take one, but DuckDB does for each database, so the lock is an empty database.
 */
export async function lock(folder: string, mayReplace = true): Promise<() => void> {
  const path = resolve(join(folder, LOCK));
  try {
    const instance = await DuckDBInstance.create(path, { threads: "1" });
    return () => instance.closeSync();
  } catch (error) {
    const { message } = error as Error, [, pid] = /\(PID ([1-9]\d*)\)/.exec(message) ?? [];
    if (/Could not set lock|used by another process/.test(message)) {
      throw new UserError(`the store ${folder} is in use by another wide${pid ? `, process ${pid}` : ""}`);
    }
    if (!mayReplace) throw new UserError(`the store ${folder} cannot be locked: ${message.split("\n")[0]}`);
    // Nobody holds it, so its maker died while making it.
    rmSync(path, { force: true });
    return await lock(folder, false);
  }
}
