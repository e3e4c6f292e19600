/**
 * Saves what can be saved when the process ends, and lets it end as it would have without wide (SPEC 7.5).
 *
 * @module
 */
import type { Instance } from "../instance.ts";
import { hasDenoListener } from "./deno_signals.ts";
import { host, hostProcess, type Process, shared } from "./runtime.ts";

/** The instances to look after. Asking for them the first time installs the hooks. */
export function watchedInstances(): Set<Instance> {
  return shared("exit-hooks", () => {
    const instances = new Set<Instance>();
    if (hostProcess) installHooks(hostProcess, instances);
    return instances;
  });
}

function installHooks(process: Process, instances: Set<Instance>): void {
  let isDying = false;

  /** Writes what can be written at once, and says whether something waits for the network. */
  function save(): boolean {
    return [...instances].filter((instance) => instance.interrupt() > 0).length > 0;
  }

  function flush(): Promise<unknown> {
    return Promise.all([...instances].map(({ pipeline }) => pipeline.delivery.flush(pipeline.exitTimeoutMs)));
  }

  function abandon(): void {
    for (const { pipeline } of instances) pipeline.delivery.abandon();
  }

  function giveUp(): void {
    save();
    abandon();
  }

  /** Handles an error that is about to end the process. `postpone` stops that, and `resume` lets it happen. */
  function crash(error: unknown, postpone: () => void, resume: () => void): void {
    if (isDying) return giveUp();
    isDying = true;
    for (const instance of instances) instance.log.fatal("Uncaught error", asError(error));
    if (!save()) return;
    postpone();
    flush().then(() => setTimeout(resume));
  }

  for (const signal of ["SIGTERM", "SIGINT"]) {
    const onSignal = async (): Promise<void> => {
      // Stepping aside first lets the other listeners see that they are alone, which some of them check.
      process.off(signal, onSignal);
      if (process.listenerCount(signal) || hasDenoListener(signal)) {
        for (const { pipeline } of instances) pipeline.delivery.hurry();
        return;
      }
      if (save()) await flush();
      giveUp();
      process.kill(process.pid, signal);
    };
    try {
      process.prependListener(signal, onSignal);
    } catch {
      // Not every platform has both signals.
    }
  }

  process.on("beforeExit", () => {
    // The event loop is empty, so whatever is still open will never end. Other listeners may yet fill it again.
    const isLast = process.listenerCount("beforeExit") === 1;
    const isWaiting = isLast ? save() : [...instances].some(({ pipeline }) => pipeline.delivery.flushSync());
    if (isWaiting) flush().then(abandon);
  });

  if (host.Deno) {
    host.addEventListener!("unload", giveUp);
    for (const type of ["error", "unhandledrejection"]) {
      const onError = (event: Event): void => {
        const { error, reason = error } = event as Event & { error?: unknown; reason?: unknown };
        if (!event.defaultPrevented) crash(reason, () => event.preventDefault(), () => Promise.reject(reason));
      };
      // Only the last listener knows whether another has handled the error, so this one keeps moving to the end.
      host.addEventListener!(type, () => {
        host.removeEventListener!(type, onError);
        host.addEventListener!(type, onError);
      }, true);
    }
    return;
  }

  const isHandled = (): boolean =>
    process.listenerCount("uncaughtException") > 0 || !!process.hasUncaughtExceptionCaptureCallback?.();
  process.on("exit", giveUp);
  process.on("uncaughtExceptionMonitor", (error: unknown) => {
    if (isHandled()) return;
    crash(error, () => process.once("uncaughtException", () => {}), () => {
      throw error;
    });
  });

  // Bun does not show rejections to the monitor, and a listener for them makes them harmless.
  if (host.Bun && !process.execArgv.join().includes("--unhandled-rejections")) {
    const onRejection = (reason: unknown): void => {
      if (process.listenerCount("unhandledRejection") > 1) return;
      process.off("unhandledRejection", onRejection);
      const resume = (): unknown => Promise.reject(reason);
      let isPostponed = false;
      crash(reason, () => isPostponed = true, resume);
      if (!isPostponed) resume();
    };
    process.prependListener("unhandledRejection", onRejection);
  }
}

function asError(thrown: unknown): object {
  return thrown instanceof Error ? thrown : { thrown };
}
