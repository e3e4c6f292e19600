/**
 * Writes events to standard output.
 *
 * @module
 */
import { oneOf } from "../config/check.ts";
import { type BlockTarget, BlockWriter } from "../deliver/block_writer.ts";
import type { Destination, DrainOptions, Ledger, Outlet } from "../deliver/drain.ts";
import { drainOptions } from "../deliver/options.ts";
import { logfmt } from "../format/logfmt.ts";
import { pretty } from "../format/pretty.ts";
import { builtIn, environment, hostProcess } from "../host/runtime.ts";

/** How `stdoutDrain` writes. */
export interface StdoutDrainOptions extends DrainOptions {
  /**
   * NDJSON, a readable tree, or logfmt. Without it, the `pretty` option decides, then `WIDE_FORMAT`; and without
   * those it is the tree on a terminal outside production, and NDJSON anywhere else.
   */
  format?: "json" | "pretty" | "logfmt";
}

const STDOUT = 1;
const FILE_BLOCK = 65_536;
/** Up to this size a write to a pipe is never interleaved with that of another process. */
const PIPE_BLOCK = 4096;

/**
 * Writes events to standard output, or to the console where there is none. It is the default drain.
 *
 * @example
 * ```ts
 * import { initLogger } from "@x/wide";
 * import { stdoutDrain } from "@x/wide/drains/stdout";
 *
 * initLogger({ drains: [stdoutDrain({ format: "logfmt" })] });
 * ```
 */
export function stdoutDrain(options: StdoutDrainOptions = {}): Destination {
  drainOptions({ format: oneOf(["json", "pretty", "logfmt"]) })(options, "stdoutDrain: options");
  return { ...options, name: options.name ?? "stdout", open: (ledger) => open(options, ledger) };
}

function open(options: StdoutDrainOptions, ledger: Ledger): Outlet {
  const isTerminal = !!hostProcess && builtIn<{ isatty(fd: number): boolean }>("tty")!.isatty(STDOUT);
  const isPretty = ledger.pretty ?? (isTerminal && ledger.environment !== "production");
  const name = options.format ?? (ledger.pretty === undefined && environment("WIDE_FORMAT") || isPretty && "pretty");
  const forced = environment("FORCE_COLOR");
  const hasColor = !environment("NO_COLOR") && (forced ? forced !== "0" : isTerminal && environment("TERM") !== "dumb");
  const format: BlockTarget["format"] = name === "pretty"
    ? (event) => pretty(event, hasColor)
    : name === "logfmt"
    ? logfmt
    : undefined;

  if (!hostProcess) {
    return {
      write(event, line) {
        console.log(format?.(event) ?? line);
        ledger.counts.delivered++;
      },
    };
  }
  // A person at a terminal expects events in their place among the program's other output.
  const blockSize = isTerminal ? 0 : isFile(STDOUT) ? FILE_BLOCK : PIPE_BLOCK;
  return new BlockWriter({ blockSize, descriptor: () => STDOUT, format }, ledger);
}

function isFile(fd: number): boolean {
  try {
    return builtIn<{ fstatSync(fd: number): { isFile(): boolean } }>("fs")!.fstatSync(fd).isFile();
  } catch {
    return false;
  }
}
