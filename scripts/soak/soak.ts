import { Child } from "../../conformance/runner/child.ts";
import { BUN, DENO } from "../runtimes.ts";
import { sendAll } from "./client.ts";
import { startCollector } from "./collector.ts";
import { type Faults, Judge } from "./judge.ts";
import type { Reading } from "./plan.ts";

const READINGS = 20;
const DEADLINE_MS = 20 * 60_000;

export const COMMANDS: Record<string, string[]> = {
  deno: [DENO, "run", "--allow-net=127.0.0.1", "--allow-env", "--v8-flags=--expose-gc"],
  bun: [BUN],
};

export interface Result {
  served: number;
  events: number;
  failedPosts: number;
  readings: Reading[];
  faults: Faults;
}

/** Soaks one runtime. With `isPlanted` the server has faults, which must be found. */
export async function soak(runtime: string, requests: number, isPlanted = false): Promise<Result> {
  const judge = new Judge(requests);
  const collector = await startCollector((line) => judge.take(line));
  const args = [collector.url, String(requests), ...isPlanted ? ["plant"] : []];
  let onPort: (port: number) => void;
  const listening = new Promise<number>((resolve) => onPort = resolve);
  const server = new Child(
    { name: runtime, command: [...COMMANDS[runtime], "scripts/soak/server.ts", ...args] },
    (line) => onPort(Number(new TextDecoder().decode(line))),
  );
  const deadline = setTimeout(() => server.kill(), DEADLINE_MS);

  async function drive(): Promise<Result> {
    const port = await listening;
    const ask = (what: string): Promise<Response> => fetch(`http://127.0.0.1:${port}/control/${what}`);
    const boundary = (round: number): number => Math.floor(requests * round / READINGS);
    const readings: Reading[] = [];
    for (let round = 0; round < READINGS; round++) {
      await sendAll(port, boundary(round), boundary(round + 1));
      readings.push(await (await ask("reading")).json());
    }
    const counts = new Uint8Array(await (await ask("served")).arrayBuffer());
    judge.conclude(counts, readings);
    const served = counts.reduce((sum, count) => sum + count, 0);
    return { served, events: judge.events, failedPosts: collector.failedPosts(), readings, faults: judge.faults };
  }

  try {
    const ended = server.ended.then(({ description }) => Promise.reject(new Error(`the server ${description}`)));
    return await Promise.race([drive(), ended]);
  } catch (cause) {
    throw new Error([`${runtime}: ${(cause as Error).message}`, ...server.diagnostics()].join("\n"), { cause });
  } finally {
    clearTimeout(deadline);
    await server.kill();
    collector.close();
  }
}
