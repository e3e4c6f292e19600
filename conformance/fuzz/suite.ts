import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { lineDifferences } from "../runner/compare.ts";
import { drive } from "../runner/drive.ts";
import { isObject, type JsonObject } from "../runner/json.ts";
import type { Driver, Target } from "../runner/port.ts";
import type { Verdict } from "../runner/verdict.ts";
import { generate, type Scenario, toNdjson } from "./scenario.ts";
import { shrink } from "./shrink.ts";

/** What went wrong with one scenario. */
interface Outcome {
  problems: string[];
  /** Whether every driver reached its end. */
  complete: boolean;
  /** The drivers that the problems name. */
  suspects: Target[];
}

const PREFIX = "fuzz/";

/** Scenarios a process: bounds the runner's memory. */
const BATCH = 1000;

/** One fault fails many scenarios, so only the first few are shrunk, and a run stops when it has found plenty. */
const MOST_SHRUNK = 3;
const MOST_SAVED = 50;
const SHRINK_BUDGET_MS = 10_000;

/** The name of the scenario with that number. */
export function fuzzName(index: number): string {
  return `${PREFIX}${index}`;
}

/**
 * Runs the named scenarios of a seed's series through all drivers, and holds each driver to the first. The scenarios use
 * every optional part that none of the drivers lacks.
 */
export async function runFuzz(
  drivers: readonly Driver[],
  seed: number,
  names: readonly string[],
  timeoutMs: number,
): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  const lacks = drivers.flatMap(({ lacks = [] }) => lacks);
  let failures = 0;
  let folder: string | undefined;

  while (verdicts.length < names.length && failures < MOST_SAVED) {
    const batch = names.slice(verdicts.length, verdicts.length + BATCH);
    const numbers = batch.map((name) => Number(name.slice(PREFIX.length)));
    const scenarios = numbers.map((number) => generate(seed, number, lacks));
    for (const [index, found] of (await judge(drivers, scenarios, timeoutMs)).entries()) {
      const verdict: Verdict = { name: batch[index], problems: found.problems };
      verdicts.push(verdict);
      if (found.problems.length === 0 || ++failures > MOST_SAVED) continue;

      let scenario = scenarios[index];
      // A crash or a hang costs a process, or a timeout, for each candidate.
      if (failures <= MOST_SHRUNK && found.complete) {
        const pair = [drivers[0], ...found.suspects.filter((suspect) => suspect !== drivers[0]).slice(0, 1)];
        [scenario, verdict.problems] = await minimise(pair, scenario, found.problems, timeoutMs);
      }
      folder ??= mkdtempSync(join(tmpdir(), "wide-fuzz-"));
      const file = join(folder, `seed_${seed}_${numbers[index]}.input.ndjson`);
      writeFileSync(file, toNdjson(scenario));
      verdict.notes = [`seed: ${seed}`, `${scenario === scenarios[index] ? "scenario" : "shrunk scenario"}: ${file}`];
    }
  }
  return verdicts;
}

async function minimise(
  drivers: readonly Target[],
  scenario: Scenario,
  problems: string[],
  timeoutMs: number,
): Promise<[Scenario, string[]]> {
  const problemsOf = new Map([[scenario, problems]]);
  const smallest = await shrink(scenario, async (candidates) => {
    const outcomes = await judge(drivers, candidates, timeoutMs);
    return outcomes.map(({ problems, complete }, index) => {
      const fails = complete && problems.length > 0;
      if (fails) problemsOf.set(candidates[index], problems);
      return fails;
    });
  }, SHRINK_BUDGET_MS);
  return [smallest, problemsOf.get(smallest)!];
}

async function judge(
  drivers: readonly Target[],
  scenarios: readonly Scenario[],
  timeoutMs: number,
): Promise<Outcome[]> {
  const inputs = scenarios.map((scenario) => toNdjson([...scenario, { op: "end" }]));
  const runs = await Promise.all(drivers.map((driver) => drive(driver, inputs, timeoutMs)));
  return inputs.map((input, index) => {
    const outputs = runs.map((run) => run[index]);
    const lines = outputs.map(({ lines }) => withNumberedIds(lines, input));
    const problems = drivers.map(({ name }, at) => {
      const isComparable = at > 0 && outputs[0].complete && outputs[at].complete;
      const sides = [`${drivers[0].name} wrote`, `${name} wrote`] as const;
      const own = outputs[at].problems.map((problem) => `${name}: ${problem}`);
      return isComparable ? own.concat(lineDifferences(lines[0], lines[at], sides)) : own;
    });
    return {
      problems: problems.flat(),
      complete: outputs.every(({ complete }) => complete),
      suspects: drivers.filter((_, at) => problems[at].length > 0),
    };
  });
}

/** Numbers the random trace and span ids in order of appearance, so that drivers must still agree on which are shared. */
function withNumberedIds(lines: readonly JsonObject[], input: string): JsonObject[] {
  const numbers = new Map<string, number>();
  const numbered = (text: string): string =>
    text.replace(/\b(?:[0-9a-f]{16}){1,2}\b/g, (id) => {
      if (input.includes(id)) return id;
      if (!numbers.has(id)) numbers.set(id, numbers.size + 1);
      return `<random id ${numbers.get(id)}, ${id.length} digits>`;
    });
  const renumbered = (holder: JsonObject): JsonObject => {
    const copy = { ...holder };
    for (const name of ["trace_id", "span_id", "parent_span_id", "traceparent"]) {
      const id = holder[name];
      if (typeof id === "string") copy[name] = numbered(id);
    }
    return copy;
  };
  return lines.map((line) => isObject(line.report) ? { report: renumbered(line.report) } : renumbered(line));
}
