import type { JsonObject } from "../base/json.ts";
import type { ErrorCall } from "./arguments.ts";
import type { Draft } from "./draft.ts";
import { addErrorLine, addLine, toLine } from "./lines.ts";

/** The error in the event's `error`, and what it needs to become a line after all. */
interface Shown {
  error: unknown;
  rank: number;
  elapsed: number;
  linesBefore: number;
}

/** Decides which of an event's errors goes into `error`, and which into `logs` (SPEC 6.3). */
export class RecordedErrors {
  #shown: Shown | undefined;
  #latest: unknown;
  #hasEnded = false;

  /** The error that is in `error`, as it was given. */
  get shown(): unknown {
    return this.#shown?.error;
  }

  /** @param endsWork Whether the error was thrown out of the work, or failed a response's body. */
  add(draft: Draft, rank: number, elapsed: number, { error, fields, text }: ErrorCall, endsWork: boolean): void {
    const shown = this.#shown;
    const takesOver = !shown || (endsWork && !this.#hasEnded && !isSame(error, shown.error));
    if (takesOver) {
      if (shown) moveToLogs(draft, shown);
      this.#shown = { error, rank, elapsed, linesBefore: draft.event.logs?.length ?? 0 };
      draft.setError(error);
    }
    if (takesOver || isSame(error, shown.error) || isSame(error, this.#latest)) {
      draft.set(fields);
      if (text !== undefined) addLine(draft, rank, elapsed, text);
    } else addErrorLine(draft, rank, elapsed, error, fields, text);
    this.#latest = error;
    this.#hasEnded ||= endsWork;
  }
}

/** NaN is the same as NaN, and 0 as -0. */
const isSame = (one: unknown, other: unknown): boolean => one === other || Object.is(one, other);

function moveToLogs({ event }: Draft, { rank, elapsed, linesBefore }: Shown): void {
  const line = toLine(rank, elapsed, event.error!.message, { error: (event as JsonObject).error });
  (event.logs ??= []).splice(linesBefore, 0, line);
}
