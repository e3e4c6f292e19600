/**
 * What each numbered request does. The client, the server and the judge all derive it from the number.
 *
 * @module
 */

/** Each kind of request: how many in a hundred are of it, and how its event must end. */
export const KINDS = {
  immediate: { share: 35, outcome: "ok", status: 200 },
  awaited: { share: 35, outcome: "ok", status: 200 },
  posted: { share: 10, outcome: "ok", status: 200 },
  streamed: { share: 9, outcome: "ok", status: 200 },
  refused: { share: 5, outcome: "error", status: 402 },
  crashed: { share: 3, outcome: "error", status: 500 },
  broken_stream: { share: 1, outcome: "error", status: 200 },
  left_early: { share: 1, outcome: "aborted", status: undefined },
  left_stream: { share: 1, outcome: "aborted", status: 200 },
} as const;

export type Kind = keyof typeof KINDS;

const HUNDRED = (Object.keys(KINDS) as Kind[]).flatMap((kind) => Array<Kind>(KINDS[kind].share).fill(kind));

/** The stride shares no factor with 100, so the kinds are mingled and keep their shares. */
export const kindOf = (n: number): Kind => HUNDRED[n * 37 % 100];

export const idOf = (n: number): string => `soak-${n}`;

/** What the server says of itself when it is idle, flushed and collected. */
export interface Reading {
  heapBytes: number;
  residentBytes: number;
  dropped: number;
  queued: number;
  retried: number;
}
