/**
 * Hears a stop signal before the application does, and tells whether the application listens too.
 *
 * @module
 */
import { host, type Process, shared } from "./runtime.ts";

/**
 * Deno cannot be asked who listens for a signal, and wide must not end a process whose application does. So the
 * listeners are noted as they come and go, from the moment that wide is imported. `process.on` comes this way too.
 */
const deno = host.Deno && shared("deno-signals", () => {
  const Deno = host.Deno!;
  const { addSignalListener: add, removeSignalListener: remove } = Deno;
  const bySignal: Record<string, Set<() => void>> = {};
  const listeners = (signal: string): Set<() => void> => bySignal[signal] ??= new Set();
  Deno.addSignalListener = (signal, listener) => {
    add(signal, listener);
    listeners(signal).add(listener);
  };
  Deno.removeSignalListener = (signal, listener) => {
    remove(signal, listener);
    listeners(signal).delete(listener);
  };
  return { add, remove, listeners };
});

/** Calls `onSignal` once, ahead of other listeners. It steps aside first, since some of those check if they are alone. */
export function onceFirst(process: Process, signal: string, onSignal: (isShared: boolean) => void): void {
  function listener(): void {
    if (deno) deno.remove(signal, listener);
    else process.off(signal, listener);
    onSignal(!!(deno?.listeners(signal).size || process.listenerCount(signal)));
  }
  if (!deno) return process.prependListener(signal, listener);
  try {
    deno.add(signal, listener);
  } catch {
    // Not every platform has every signal.
    return;
  }
  for (const other of deno.listeners(signal)) {
    deno.remove(signal, other);
    deno.add(signal, other);
  }
}
