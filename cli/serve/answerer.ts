// The process of a lane. It is told where the events are, and is then given one job after another.
import process from "node:process";
import { UserError } from "../user_error.ts";
import { type Jobs, jobsAt } from "./jobs.ts";
import type { Order, Outcome, Report } from "./lane.ts";

let jobs: Jobs | undefined;

async function outcomeOf({ location, job, args }: Order): Promise<Outcome> {
  try {
    jobs ??= jobsAt(location);
    return { json: JSON.stringify(await Reflect.apply(jobs[job], jobs, args)) };
  } catch (error) {
    return { error: (error as Error).message, isUsers: error instanceof UserError };
  }
}

process.on("message", async (order) => {
  const report: Report = { ...await outcomeOf(order as Order), bytes: process.memoryUsage.rss() };
  process.send!(report);
});
process.on("disconnect", () => process.exit());
// Ctrl-C reaches every process of the terminal, and the server ends this one when it is through with it.
process.on("SIGINT", () => {});
