import { randomInt } from "node:crypto";
import { parseArgs } from "node:util";
import { COMMAND, HTTP_CONTRACT, IS_PACKAGED, PROTOCOL, SPEC, STARTER } from "./home.ts";
import { CAPABILITIES, type Capability, OPTIONAL_TOPICS, type OptionalTopic } from "./port.ts";
import { messageOf } from "./show.ts";
import { UsageError } from "./usage_error.ts";

const OWN_PORTS = ` (by default, every port in conformance/ports):
  --port NAME            one port
  --target NAME          one runtime or server of a port
  --http                 their HTTP servers too`;

/** The text of `--help`. */
export const USAGE = `Usage: ${COMMAND} [options]

What to check${IS_PACKAGED ? ":" : OWN_PORTS}
  --driver "COMMAND"     your driver, which gets the golden cases
  --http "COMMAND"       your HTTP server, which gets the HTTP checks; --server is the same
  --lacks A,B            the optional parts that your port leaves out: ${OPTIONAL_TOPICS.join(", ")},
                         and the capabilities that your server lacks
  --known-failures FILE  a list of the cases and checks that still fail; one that passes fails the run

What to run:
  --cases DIR            take the cases from this folder
  --fuzz N               also run N random scenarios, on which a driver must agree with wide on Node
  --seed N               the seed of those scenarios (default: random)
  --only NAME            only this case or check, or else all whose names start so

  --timeout SECONDS      the longest wait for one scenario, response or event (default: 10)
  --json                 print one JSON object

The exit status is 0 if all passed, 1 if something failed, and 2 if the run could not start.

What to read:
  the specification      ${SPEC}
  the driver protocol    ${PROTOCOL}
  the HTTP contract      ${HTTP_CONTRACT}
  a first driver         ${STARTER}`;

/** The command line, checked. */
export interface Options {
  port?: string;
  target?: string;
  driver?: string;
  server?: string;
  lacks: (Capability | OptionalTopic)[];
  knownFailures?: string;
  cases?: string;
  http: boolean;
  fuzz: number;
  seed: number;
  only?: string;
  /** In seconds. */
  timeout?: number;
  json: boolean;
  help: boolean;
}

/**
 * Reads the command line.
 *
 * @throws {UsageError} If a flag is unknown, has a wrong value or contradicts another.
 */
export function parseOptions(args: string[]): Options {
  const { lacks, fuzz, seed, timeout, http, json, help, ...names } = readFlags(args);
  for (const [flag, value] of Object.entries(names)) {
    if (value.trim() === "") throw new UsageError(`--${flag} must not be empty`);
  }
  const { "known-failures": knownFailures, ...chosen } = names;
  const { port, target, driver, server } = chosen;
  if (IS_PACKAGED && !help && (port || target || !(driver || server))) {
    throw new UsageError('Name your port with --driver "COMMAND", with --http "COMMAND", or with both. See --help.');
  }
  if ((driver || server) && (port || target)) {
    throw new UsageError(
      "--port and --target choose among wide's own ports, so they cannot go with --driver or --server",
    );
  }
  if (driver && http && !server) {
    throw new UsageError('--http with --driver needs the command that starts your server: --http "COMMAND"');
  }
  if (lacks !== undefined && !server && !driver) throw new UsageError("--lacks goes with --server or --driver");
  if (knownFailures && !server && !driver) throw new UsageError("--known-failures goes with --server or --driver");
  if (seed !== undefined && fuzz === undefined) throw new UsageError("--seed goes with --fuzz");
  if (timeout !== undefined && !(Number(timeout) > 0 && Number(timeout) <= 86_400)) {
    throw new UsageError(`--timeout takes seconds, above 0 and up to 86400, not "${timeout}"`);
  }
  return {
    ...chosen,
    knownFailures,
    lacks: lacks?.split(",").map((name) => capability(name.trim())) ?? [],
    http: Boolean(http || server),
    fuzz: fuzz === undefined ? 0 : integer("fuzz", fuzz, 1, 1_000_000),
    seed: seed === undefined ? randomInt(2 ** 32) : integer("seed", seed, 0, 2 ** 32 - 1),
    timeout: timeout === undefined ? undefined : Number(timeout),
    json: Boolean(json),
    help: Boolean(help),
  };
}

type TextFlag = "port" | "target" | "driver" | "server" | "lacks" | "cases" | "fuzz" | "seed" | "only" | "timeout";
type Flags = Partial<Record<TextFlag | "known-failures", string> & Record<"http" | "json" | "help", boolean>>;

function readFlags(args: string[]): Flags {
  const [text, toggle] = [{ type: "string" }, { type: "boolean" }] as const;
  try {
    return parseArgs({
      // With a command after it, `--http` names the server.
      args: args.map((arg, index) => arg === "--http" && /^[^-]/.test(args[index + 1] ?? "") ? "--server" : arg),
      options: {
        port: text,
        target: text,
        driver: text,
        server: text,
        lacks: text,
        "known-failures": text,
        cases: text,
        fuzz: text,
        seed: text,
        only: text,
        timeout: text,
        http: toggle,
        json: toggle,
        help: toggle,
      },
    }).values;
  } catch (error) {
    throw new UsageError(`${messageOf(error)}\nSee --help.`);
  }
}

function integer(flag: string, text: string, least: number, most: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new UsageError(`--${flag} takes a whole number from ${least} to ${most}, not "${text}"`);
}

function capability(name: string): Capability | OptionalTopic {
  const all = [...CAPABILITIES, ...OPTIONAL_TOPICS];
  const known = all.find((capability) => capability === name);
  if (!known) throw new UsageError(`--lacks: "${name}" is not one of ${all.join(", ")}`);
  return known;
}
