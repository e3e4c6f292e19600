import { useEffect, useRef, useState } from "preact/hooks";
import type { Answers } from "../answers.ts";

// The token comes after the `#`, which no request carries. It is kept so that a reload or a new tab works.
function takeToken(): void {
  if (!location.hash) return;
  localStorage.setItem("token", location.hash.slice(1));
  history.replaceState(null, "", location.pathname + location.search);
}
takeToken();
addEventListener("hashchange", takeToken);

/** The server wants a token, or another one. */
class Refusal extends Error {}

export async function ask<Name extends keyof Answers>(
  name: Name,
  parameters: string,
  signal?: AbortSignal,
): Promise<Answers[Name]> {
  // No header can hold other characters, and no token has them.
  const token = localStorage.getItem("token")?.replace(/[^ -~]/g, "?");
  const headers: HeadersInit = token ? { authorization: `Bearer ${token}` } : {};
  const response = await fetch(`api/${name}?${parameters}`, { headers, signal }).catch(() => {
    throw new Error("wide does not answer. Start it again, and open the address that it prints");
  });
  const fallback = response.status === 431
    ? "this is too long for an address"
    : `the server answered ${response.status}`;
  const body = await response.json().catch(() => ({ error: fallback }));
  if (!response.ok || body.error === fallback) throw new (response.status === 401 ? Refusal : Error)(body.error);
  return body;
}

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** The ranks of the questions that wait or are being answered. Those that the view cannot do without have rank 0. */
const pending: { rank: number; hasBegun: boolean }[] = [];

/** Asks the questions that only fill in a detail one at a time, by rank, and after all others. */
async function inTurn<Answer>(rank: number, signal: AbortSignal, work: () => Promise<Answer>): Promise<Answer> {
  const own = { rank, hasBegun: false };
  pending.push(own);
  const mustWait = (): boolean => pending.some((other) => other !== own && (other.hasBegun || other.rank < rank));
  try {
    if (rank) { do await sleep(30); while (mustWait() && !signal.aborted); }
    own.hasBegun = true;
    return await work();
  } finally {
    pending.splice(pending.indexOf(own), 1);
  }
}

/** An answer as it stands. While the next is on its way, the last stays. */
export interface Asked<Answer> {
  answer?: Answer;
  error?: string;
  /** Whether the answer is to an earlier question. */
  isStale: boolean;
}

/**
 * Asks at once when the parameters change, and again, without hurry, when the events' version does.
 *
 * @param parameters Nothing is asked while there are none.
 * @param rank Above 0 for a question that can wait.
 */
export function useAnswer<Name extends keyof Answers>(
  name: Name,
  parameters: string | undefined,
  version: string,
  rank = 0,
): Asked<Answers[Name]> {
  const [state, setState] = useState<{ answer?: Answers[Name]; error?: string; parameters?: string }>({});
  const latest = useRef({ version, wake: (): void => {} }).current;
  latest.version = version;
  useEffect(() => latest.wake(), [version]);
  useEffect(() => {
    if (parameters === undefined) return;
    const asking = new AbortController(), { signal } = asking;
    (async () => {
      while (!signal.aborted) {
        const [asked, start] = [latest.version, performance.now()];
        const result = await inTurn(rank, signal, () => ask(name, parameters, signal))
          .then((answer) => ({ answer }), (error: Error) => ({ error: error.message }));
        if (signal.aborted) return;
        setState({ ...result, parameters });
        // A busy log must not keep the machine busy too.
        await sleep(Math.min(3 * (performance.now() - start), 15_000));
        if (signal.aborted) return;
        while (latest.version === asked) await new Promise<void>((resolve) => latest.wake = resolve);
      }
    })();
    return () => asking.abort();
  }, [name, parameters]);
  return { ...state, isStale: state.parameters !== parameters };
}

/** The answer to the present question, if it has come. */
export const fresh = <Answer>({ answer, isStale }: Asked<Answer>): Answer | undefined => isStale ? undefined : answer;

interface Standing {
  status?: Answers["status"];
  error?: string;
  needsToken?: boolean;
}

/** Polls for the source's status, and gives the last that came, or what is wrong. */
export function useStatus(): Standing {
  const [state, setState] = useState<Standing>({});
  useEffect(() => {
    const poll = async (): Promise<void> => {
      const next: Standing = await ask("status", "").then(
        (status) => ({ status }),
        (error: Error) => ({ error: error.message, needsToken: error instanceof Refusal }),
      );
      setState((last) => JSON.stringify(last) === JSON.stringify(next) ? last : next);
      setTimeout(poll, document.hidden || next.needsToken ? 2000 : 500);
    };
    poll();
  }, []);
  return state;
}
