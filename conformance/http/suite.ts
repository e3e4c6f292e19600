import { citation, HTTP_CONTRACT } from "../runner/home.ts";
import type { Line } from "../runner/line.ts";
import type { Server } from "../runner/port.ts";
import { messageOf, printable, show } from "../runner/show.ts";
import type { Verdict } from "../runner/verdict.ts";
import { contextChecks } from "./checks/context.ts";
import { endingChecks } from "./checks/endings.ts";
import { errorChecks } from "./checks/errors.ts";
import { idChecks } from "./checks/ids.ts";
import { successChecks } from "./checks/success.ts";
import { DeadlineError } from "./deadline.ts";
import { RunningServer } from "./running_server.ts";
import { type Check, Trial } from "./trial.ts";

const CHECKS: Check[] = [...successChecks, ...idChecks, ...errorChecks, ...contextChecks, ...endingChecks]
  .map((check) => ({ ...check, name: `http/${check.name}` }));

/** The names of the HTTP checks, in the order in which they run. */
export const CHECK_NAMES: readonly string[] = CHECKS.map(({ name }) => name);

/** The verdict on the events that belong to no check. */
export const LAST_CHECK = "http/shutdown/no-other-events";

/** The sections of the specification that each group of checks stands on. */
const SECTIONS: Record<string, string[]> = {
  success: ["8.2"],
  id: ["8.1"],
  error: ["8.3", "8.4"],
  sampling: ["10", "8.5"],
  context: ["7.1", "7.4"],
  stream: ["8.3"],
  abort: ["8.3"],
  upgrade: ["8.3"],
  shutdown: ["7.5"],
};

const notesOn = (
  name: string,
): string[] => [`contract: ${HTTP_CONTRACT}`, ...SECTIONS[name.split("/")[1]].map(citation)];

/** After this many missed deadlines in a row, the server is taken to be silent for good. */
const MOST_MISSED_DEADLINES = 3;

/**
 * Runs the named checks against one process of a server, or against a fresh one after a crash. A last verdict, on the
 * events that belong to no check, is always added.
 */
export async function runHttp(target: Server, names: readonly string[], timeoutMs: number): Promise<Verdict[]> {
  try {
    await target.prepare?.();
  } catch (error) {
    return [{ name: "http/prepare", scope: "http/", problems: [printable(messageOf(error))] }];
  }
  const verdicts: Verdict[] = [];
  const servers: RunningServer[] = [];
  const owners = new Map<unknown, Verdict>();
  let missedDeadlines = 0;
  let givenUp: string | undefined;

  for (const { name, needs, run } of CHECKS.filter(({ name }) => names.includes(name))) {
    const lacks = needs?.find((capability) => target.lacks?.includes(capability));
    if (lacks || givenUp) {
      verdicts.push({ name, lacks, problems: lacks ? [] : [`not run: ${givenUp}`] });
      continue;
    }
    const isFresh = servers.every(({ ending }) => ending);
    if (isFresh) servers.push(await RunningServer.start(target, timeoutMs));
    const server = servers[servers.length - 1];
    const trial = new Trial(name, server);
    const verdict: Verdict = { name, problems: trial.problems, notes: notesOn(name) };
    let isUp = !isFresh;
    try {
      if (!isUp) await server.ready();
      isUp = true;
      await run(trial);
      missedDeadlines = 0;
    } catch (error) {
      verdict.problems.push(printable(messageOf(error)));
      verdict.notes = [...server.child.diagnostics(), ...notesOn(name)];
      missedDeadlines = error instanceof DeadlineError ? missedDeadlines + 1 : 0;
      if (!isUp) givenUp = "the server did not start";
      else if (missedDeadlines === MOST_MISSED_DEADLINES) givenUp = "the server missed too many deadlines in a row";
    }
    trial.close();
    for (const id of trial.ids) owners.set(id, verdict);
    verdicts.push(verdict);
  }
  if (servers.length === 0) return verdicts;

  const strays: Verdict = { name: LAST_CHECK, scope: "http/", problems: [], notes: notesOn(LAST_CHECK) };
  if (givenUp) strays.problems.push(`not run in full: ${givenUp}`);
  for (const server of servers) {
    await server.stop();
    for (const line of server.unclaimed) {
      (owners.get(line.value.request_id) ?? strays).problems.push(describeExtra(line));
    }
  }
  return [...verdicts, strays];
}

function describeExtra({ kind, value, problems }: Line): string {
  if (kind === "stray") return problems[0];
  // The members that all events share would crowd out those that tell where this one came from.
  const { wide: _wide, timestamp: _timestamp, service: _service, request_id, ...rest } = value;
  return `an event too many, with the request_id ${show(request_id)}: ${show(rest)}`;
}
