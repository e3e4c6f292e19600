/**
 * What the tests of every client ask: which calls an event got, and whether any went astray.
 *
 * @module
 */
import assert from "node:assert/strict";
import process from "node:process";
import type { Calls } from "../../core/calls/mod.ts";
import { captureEvents } from "../../core/extras/testing.ts";
import { type WideEvent, withLogger } from "../../core/mod.ts";

export const HOST = "127.0.0.1";

/** The port of one of the servers that the suite has started. */
export function portOf(server: "POSTGRES" | "MYSQL" | "VALKEY" | "CLUSTER" | "MONGODB"): number {
  return Number(
    process.env[`${server}_PORT`] ?? assert.fail("Run this with `npm test -- clients`, which starts the servers"),
  );
}

/** A name that no other test or run has used on a server. */
export const uniqueName = (): string => `t${crypto.randomUUID().replace(/[^a-f]/g, "")}${Date.now() % 1e6}`;

/** Each step as `2 × name`, with a `!` for each failure and a `…` for each open call. Waits for a pool are left out. */
export function stepsIn(event: WideEvent): string[] {
  return ((event.calls as Calls | undefined)?.steps ?? []).filter(({ kind }) => kind !== "pool")
    .map(({ count, name, errors = 0, unfinished = 0 }) =>
      `${count} × ${name}${"!".repeat(errors)}${"…".repeat(unfinished)}`
    );
}

/** Runs `work` as a job, and gives its event. */
export async function eventOf(work: () => unknown): Promise<WideEvent> {
  using capture = captureEvents();
  await withLogger("test", async () => void await work());
  return capture.events.at(-1)!;
}

/** Asserts that `work` makes exactly these steps. */
export async function assertSteps(work: () => unknown, steps: string[]): Promise<Calls> {
  const event = await eventOf(work);
  assert.deepEqual(stepsIn(event), steps);
  return event.calls as Calls;
}

/** Asserts that `work` throws, and that its event blames this step. Gives the error. */
export async function assertBlamed(work: () => unknown, name: string): Promise<Error> {
  using capture = captureEvents();
  const error = await withLogger("test", async () => void await work()).then(
    () => assert.fail("It did not throw"),
    (it) => it,
  );
  assert.equal((capture.events.at(-1)!.calls as Calls | undefined)?.error_step?.name, name, error.stack);
  return error;
}

/** Asserts that a failure is blamed on this step, and is to the application what it is on a client that is not watched. */
export async function assertSameFailure<Client>(
  [watched, plain]: Client[],
  fail: (client: Client) => unknown,
  name: string,
): Promise<void> {
  async function theApplication(client: Client): Promise<void> {
    await fail(client);
  }
  const traitsOf = (
    error: Error,
  ): unknown[] => [error.constructor, error.message, Object.keys(error), /theApplication/.test(error.stack!)];
  const expected = await theApplication(plain).then(() => assert.fail("It did not throw"), traitsOf);
  assert.deepEqual(traitsOf(await assertBlamed(() => theApplication(watched), name)), expected);
}

/** Runs 100 jobs at once, and as many outside any event. Each job must get exactly the steps that `expected` gives for it. */
export async function assertKeptApart(
  work: (tag: string) => unknown,
  expected: (tag: string) => string[],
): Promise<void> {
  using capture = captureEvents();
  const tags = Array.from({ length: 100 }, (_, index) => `job_${index}`);
  const release = Promise.withResolvers<void>();
  // Every event stays open to the end, so that a stray call would be seen.
  const works: Promise<unknown>[] = [], run = async (tag: string): Promise<unknown> => await work(tag);
  const jobs = tags.map((tag) => {
    works.push(run("outside"));
    return withLogger(tag, () => (works.push(run(tag)), release.promise));
  });
  await Promise.all(works).finally(release.resolve);
  await Promise.all(jobs);
  assert.deepEqual(
    capture.events.map((event) => [event.operation, stepsIn(event)]),
    tags.map((tag) => [tag, expected(tag)]),
  );
}

/** A promise for a function that takes a callback. */
export function viaCallback<Result>(
  start: (done: (error: unknown, result?: Result) => void) => unknown,
): Promise<Result> {
  return new Promise((resolve, reject) => void start((error, result) => error ? reject(error) : resolve(result!)));
}
