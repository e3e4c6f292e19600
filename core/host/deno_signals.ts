/**
 * Deno cannot be asked whether the application listens for a signal, and wide must not end a process whose
 * application does. So the listeners are noted as they come and go, from the moment that wide is imported.
 *
 * @module
 */
import { host, shared } from "./runtime.ts";

const listeners = shared("deno-signals", () => {
  const bySignal: Record<string, Set<unknown> | undefined> = {};
  const { Deno } = host;
  for (const [method, change] of [["addSignalListener", "add"], ["removeSignalListener", "delete"]] as const) {
    const original = Deno?.[method];
    if (!original) continue;
    Deno[method] = (signal, listener) => {
      original(signal, listener);
      (bySignal[signal] ??= new Set())[change](listener);
    };
  }
  return bySignal;
});

/** Whether anything listens for the signal through `Deno.addSignalListener`. */
export function hasDenoListener(signal: string): boolean {
  return !!listeners[signal]?.size;
}
