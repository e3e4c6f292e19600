/**
 * The application. Every value that it logs holds its request's number, and every write finds its event anew
 * through `useLogger()`.
 *
 * @module
 */
import { createError, useLogger } from "../../core/mod.ts";
import type { Kind } from "./plan.ts";

const LONGEST_WAIT_MS = 10_000;

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

function begin(n: number): void {
  useLogger().set({ user: { id: n }, [`only_${n % 7}`]: n });
  useLogger().append("steps", n);
}

function finish(n: number): void {
  useLogger().set("user.last", n);
  useLogger().append("steps", n);
  useLogger().increment("sum", n);
  // wide-lint-ignore spliced-message: a line in the wrong event is told by its number
  useLogger().info(`line ${n}`);
}

/** Lets other requests run in between, by a timer or by a microtask. */
async function work(n: number): Promise<void> {
  begin(n);
  await (n % 3 ? Promise.resolve() : sleep(1));
  finish(n);
}

/** A body that writes to the event after the handler has returned, and then ends as `end` says. */
function stream(n: number, end: (body: ReadableStreamDefaultController) => void): Response {
  const piece = new TextEncoder().encode(`piece ${n}\n`);
  begin(n);
  let pulls = 0;
  return new Response(
    new ReadableStream({
      async pull(body) {
        if (pulls++ > 1) return;
        await sleep(1);
        if (pulls === 2) return end(body);
        finish(n);
        body.enqueue(piece);
      },
    }, { highWaterMark: 0 }),
  );
}

function departure({ signal }: Request): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) return resolve();
    const timer = setTimeout(resolve, LONGEST_WAIT_MS);
    signal.addEventListener("abort", () => resolve(clearTimeout(timer)));
  });
}

export const ROUTES: Record<Kind, (n: number, request: Request) => Response | Promise<Response>> = {
  immediate(n) {
    begin(n);
    finish(n);
    return new Response("ok");
  },
  async awaited(n) {
    await work(n);
    return Response.json({ n });
  },
  async posted(n, request) {
    begin(n);
    finish(await request.json());
    return new Response("ok");
  },
  streamed: (n) => stream(n, (body) => body.close()),
  async refused(n) {
    await work(n);
    throw createError({ message: `failure ${n}`, status: 402, why: "The plan says so", fix: "Send another number" });
  },
  async crashed(n) {
    await work(n);
    throw new TypeError(`failure ${n}`);
  },
  broken_stream: (n) => stream(n, (body) => body.error(new Error(`failure ${n}`))),
  async left_early(n, request) {
    begin(n);
    await departure(request);
    // A request that is answered within 10 ms counts as answered.
    await sleep(12);
    finish(n);
    return new Response("too late");
  },
  left_stream: (n) => stream(n, () => {}),
};
