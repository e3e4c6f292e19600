import { log, useLogger, type WideEvent } from "../../core/mod.ts";
import { idOf } from "./plan.ts";

const hoard: number[][] = [];

/** Loses an event on its way to the drain. */
export const loseOne = (event: Readonly<WideEvent>): boolean => event.request_id !== idOf(101);

/** Doubles an event, puts another request's value in one, and keeps 8 KB for each request. */
export function misbehave(n: number): void {
  if (n === 202) log.info("A second event");
  if (n === 303) useLogger().append("steps", n + 1);
  hoard.push(Array(1000).fill(n + 0.5));
}
