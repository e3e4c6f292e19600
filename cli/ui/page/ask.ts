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

export async function ask<Name extends keyof Answers>(
  name: Name,
  parameters: string,
  signal?: AbortSignal,
): Promise<Answers[Name]> {
  const headers = { authorization: `Bearer ${localStorage.getItem("token")}` };
  const response = await fetch(`/api/${name}?${parameters}`, { headers, signal }).catch(() => {
    throw new Error("wide ui does not answer. Start it again, and open the address that it prints");
  });
  const body = await response.json().catch(() => ({ error: `the server answered ${response.status}` }));
  if (!response.ok) throw new Error(body.error);
  return body;
}

/** An answer as it stands. While the next is on its way, the last stays. */
export interface Asked<Answer> {
  answer?: Answer;
  error?: string;
  /** Whether the answer is to an earlier question. */
  isStale: boolean;
}

/** Asks at once when the parameters change, and again, without hurry, when the events' version does. */
export function useAnswer<Name extends keyof Answers>(
  name: Name,
  parameters: string,
  version: number,
): Asked<Answers[Name]> {
  const [state, setState] = useState<{ answer?: Answers[Name]; error?: string; parameters?: string }>({});
  const latest = useRef({ version, wake: (): void => {} }).current;
  latest.version = version;
  useEffect(() => latest.wake(), [version]);
  useEffect(() => {
    const asking = new AbortController();
    (async () => {
      while (!asking.signal.aborted) {
        const [asked, start] = [latest.version, performance.now()];
        const result = await ask(name, parameters, asking.signal)
          .then((answer) => ({ answer }), (error: Error) => ({ error: error.message }));
        if (asking.signal.aborted) return;
        setState({ ...result, parameters });
        // A busy log must not keep the machine busy too.
        await new Promise((resolve) => setTimeout(resolve, Math.min(2 * (performance.now() - start), 5000)));
        if (asking.signal.aborted) return;
        while (latest.version === asked) await new Promise<void>((resolve) => latest.wake = resolve);
      }
    })();
    return () => asking.abort();
  }, [name, parameters]);
  return { ...state, isStale: state.parameters !== parameters };
}

/** Polls for the source's status, and gives the last that came, or what is wrong. */
export function useStatus(): { status?: Answers["status"]; error?: string } {
  const [state, setState] = useState<{ status?: Answers["status"]; error?: string }>({});
  useEffect(() => {
    const poll = async (): Promise<void> => {
      const next = await ask("status", "").then((status) => ({ status }), (error: Error) => ({ error: error.message }));
      setState((last) => JSON.stringify(last) === JSON.stringify(next) ? last : next);
      setTimeout(poll, document.hidden ? 5000 : 500);
    };
    poll();
  }, []);
  return state;
}
